/** The limits that come from the way in which a switch's ports are reached. */
export interface Attachment {
  /** The ports that can be fed and watched, if not all can. */
  readonly ports?: ReadonlySet<number>;
  /** The packets that get through at a port, in bytes, if not all do. */
  readonly lengthsAt?: (port: number) => { readonly shortest: number; readonly longest: number };
  /** Set if packets enter behind a header of ours, which counters count too. */
  readonly addsBytes?: boolean;
}

/** Why such a packet cannot pass the port, as what follows the port's name. */
export function obstacleAt(
  { ports, lengthsAt }: Attachment,
  port: number,
  length: number,
): string | undefined {
  if (ports?.has(port) === false) return "is not attached";
  const { shortest = 0, longest = Infinity } = lengthsAt?.(port) ?? {};
  if (length < shortest) return `carries no packet of under ${shortest} bytes`;
  return length > longest ? `carries no packet of over ${longest} bytes` : undefined;
}
