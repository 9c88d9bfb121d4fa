export const MAX_RID = 0xffff;

/** One copy of a packet. `rid` is what P4Runtime calls its instance. */
export interface Replica {
  readonly port: number;
  readonly rid: number;
}

export interface CloneSession {
  readonly port?: number;
  readonly group?: number;
  /** Copies besides those of `port` and `group`. */
  readonly replicas?: readonly Replica[];
  readonly classOfService?: number;
  /** The length in bytes to which copies are cut. */
  readonly maxLength?: number;
}
