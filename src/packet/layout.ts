/** Some bits of a packet. */
export interface BitRange {
  readonly offset: number;
  readonly width: number;
}

/** Where a named field stands in a packet. */
export interface FieldPosition extends BitRange {
  /** Such as "ipv4.ttl". */
  readonly name: string;
}

export function overlap(first: BitRange, second: BitRange): boolean {
  return first.offset < second.offset + second.width && second.offset < first.offset + first.width;
}

export interface HeaderShape {
  readonly header: string;
  readonly fields: readonly { readonly name: string; readonly width: number }[];
}

/** The fields of a packet that begins with these headers. */
export function layOut(headers: readonly HeaderShape[]): FieldPosition[] {
  const layout: FieldPosition[] = [];
  let offset = 0;
  for (const { header, fields } of headers) {
    for (const { name, width } of fields) {
      layout.push({ name: `${header}.${name}`, offset, width });
      offset += width;
    }
  }
  return layout;
}
