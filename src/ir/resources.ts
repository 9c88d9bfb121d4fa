import type { ActionCall, Named, Program, Table } from "./program.js";

/** An array of cells, or one cell for each entry of a table. */
export type Extent = { readonly size: number } | { readonly table: Table };

export interface CounterSpec extends Named {
  readonly extent: Extent;
  readonly unit: "packets" | "bytes" | "both";
}

export interface MeterSpec extends Named {
  readonly extent: Extent;
  readonly unit: "packets" | "bytes";
}

/** Each cell is an unsigned bit pattern. A struct is stored as its fields in a row, the first one highest. */
export interface RegisterSpec extends Named {
  readonly size: number;
  readonly width: number;
  /** What every cell holds at the start and after a reset. 0 if absent. */
  readonly initial?: bigint;
}

/** A CRC in the usual Rocksoft model. */
export interface CrcModel {
  readonly polynomial: number;
  readonly initial: number;
  readonly finalXor: number;
  readonly reflectData: boolean;
  readonly reflectRemainder: boolean;
}

/** Named as in BMv2. */
export const HASH_ALGORITHMS = [
  ...(["crc8_custom", "crc16", "crc16_custom", "crc32", "crc32_custom", "crc64_custom", "crcCCITT"] as const),
  ...(["csum16", "xor16", "xor32", "identity", "toeplitz", "xxh64", "hash_ex"] as const),
  ...(["random", "round_robin", "round_robin_consistent"] as const),
];

export type HashAlgorithm = (typeof HASH_ALGORITHMS)[number];

/** An action profile. With `selector`, its members can be grouped, and a hash chooses among them. */
export interface ProfileSpec extends Named {
  readonly size: number;
  readonly tables: readonly Table[];
  readonly selector?: { readonly algorithm: HashAlgorithm; readonly outputWidth: number };
}

/** One use of a hash, which the control plane can give parameters if its algorithm takes any. */
export interface HashSpec extends Named {
  readonly algorithm: HashAlgorithm;
}

/** What an architecture reads from a table's properties. */
export interface TableOptions {
  readonly hasTimeouts?: boolean;
  /** Runs when an entry points at a group without members. Without it, entries cannot be given such a group. */
  readonly emptyGroupAction?: ActionCall;
}

/** A program's stateful objects, as its architecture reads them from the extern instances. */
export interface Resources {
  readonly counters: readonly CounterSpec[];
  readonly meters: readonly MeterSpec[];
  readonly registers: readonly RegisterSpec[];
  readonly profiles: readonly ProfileSpec[];
  readonly hashes: readonly HashSpec[];
  readonly tableOptions?: ReadonlyMap<Table, TableOptions>;
  /** How many bits a port number has. */
  readonly portWidth: number;
}

/** Everything that the control plane can address. */
export interface Schema {
  readonly program: Program;
  readonly resources: Resources;
}
