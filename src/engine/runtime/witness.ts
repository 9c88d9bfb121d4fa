import { present } from "../../base/invariant.js";
import type { RecordType } from "../../ir/types.js";
import type { SwitchState } from "../state/switch-state.js";
import type { CellArray } from "./probe.js";

/** One of the program's places for a header. It is always the same object. */
export interface HeaderPlace {
  /** Such as "hdr.mpls", without indexes. */
  readonly path: string;
  readonly type: RecordType;
}

/** A header that takes the bytes from `start` to before `end` of a packet. */
export interface SeenHeader {
  readonly place: HeaderPlace;
  readonly start: number;
  readonly end: number;
}

/** A packet that came or left, with the headers that the program took from it or gave it. */
export interface SeenPacket {
  readonly port: number;
  readonly bytes: Uint8Array;
  readonly headers: readonly SeenHeader[];
}

export interface CellContent {
  /** What a register holds, or a counter's packets. */
  readonly value: bigint;
  readonly bytes: bigint;
}

function contentOf(state: SwitchState, { kind, name }: CellArray, index: number): CellContent {
  if (kind === "register") return { value: state.register(name).readWide(index), bytes: 0n };
  const { packets = 0n, bytes = 0n } = state.counter(name).cell(index)?.read() ?? {};
  return { value: packets, bytes };
}

/** What one packet did, as far as properties speak of it. This costs much less than a trace. */
export class Witness {
  /** Its headers are those of the first pass through a parser. */
  input: SeenPacket = { port: 0, bytes: new Uint8Array(0), headers: [] };
  outputs: SeenPacket[] = [];
  /** Set by the code that reports here. */
  state: SwitchState | undefined;

  private blocks = 0;
  private extracted: SeenHeader[] = [];
  private emitted: SeenHeader[] = [];
  private readonly earlier = new Map<string, CellContent>();

  /** `remembered` names the registers and counters of which `before` will be asked. */
  constructor(private readonly remembered: ReadonlySet<string>) {}

  /** Its owner calls this before each packet, and `noteOutput` for each that leaves. */
  beginPacket(port: number, bytes: Uint8Array): void {
    this.blocks = 0;
    this.extracted = [];
    this.input = { port, bytes, headers: this.extracted };
    this.outputs = [];
    if (this.earlier.size > 0) this.earlier.clear();
  }

  noteOutput(port: number, bytes: Uint8Array): void {
    this.outputs.push({ port, bytes, headers: this.emitted });
  }

  /** A packet's first block is a parser, and the last before it leaves is a deparser. */
  beginBlock(): void {
    this.blocks++;
    if (this.emitted.length > 0) this.emitted = [];
  }

  noteHeader(kind: "extract" | "emit", header: SeenHeader): void {
    if (kind === "emit") this.emitted.push(header);
    else if (this.blocks === 1) this.extracted.push(header);
  }

  /** The program is about to use a cell. */
  noteCell(array: CellArray, index: number): void {
    if (!this.remembered.has(array.name)) return;
    const key = `${index} ${array.name}`;
    if (!this.earlier.has(key)) this.earlier.set(key, this.after(array, index));
  }

  before(array: CellArray, index: number): CellContent {
    return this.earlier.get(`${index} ${array.name}`) ?? this.after(array, index);
  }

  after(array: CellArray, index: number): CellContent {
    return contentOf(present(this.state), array, index);
  }
}
