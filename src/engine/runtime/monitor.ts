import { allOnes } from "../../base/bits.js";
import type { Span } from "../../base/source.js";
import { isScalar, widthOf, type Type } from "../../ir/types.js";
import type { DatapathListener, Hazard } from "../datapath.js";
import { partsOf, type Layout } from "../layout.js";
import type { Memory } from "./memory.js";
import type { Tracer } from "./tracer.js";

/** A read in the program: where it stands, and which bits of a scalar it takes. */
export interface ReadSite {
  readonly span: Span;
  readonly type: Type;
  readonly mask: bigint;
}

/** Notices what hardware would not repeat: reads of undefined values, and indexes out of range. */
export class Monitor {
  constructor(
    private readonly layout: Layout,
    private readonly memory: Memory,
    private readonly listener: DatapathListener,
    private readonly tracer: Tracer | undefined,
  ) {}

  /** A scalar is about to be read, which lies in an invalid header or has bits that were never written. */
  readScalar(site: ReadSite, slot: number, inInvalidHeader: boolean): void {
    const unset = this.memory.unset[slot] || 0n;
    if (!inInvalidHeader && (unset & site.mask) === 0n) return;
    const name = this.layout.nameOf(slot, site.type.kind);
    // A nameless place is the spare element behind an index out of range, which has been reported already.
    if (name === undefined) return;
    const cause = inInvalidHeader ? "its header is invalid" : "it was never given a value";
    this.report({ kind: "undefined", message: `'${name}' is read, but ${cause}`, span: site.span });
  }

  /** A whole value is about to be used. Its invalid headers are not looked into. */
  readWhole(site: ReadSite, slot: number): void {
    const { type } = site;
    if (isScalar(type)) return this.readScalar({ ...site, mask: allOnes(widthOf(type)) }, slot, false);
    if (type.kind === "header" && this.memory.word(slot) === 0) return;
    for (const part of partsOf(type)) this.readWhole({ ...site, type: part.type }, slot + part.offset);
  }

  /** Some bits of a scalar have been written. `before` is what was unset until then. */
  writeSlice(slot: number, before: bigint, low: number, width: number, wholeWidth: number): void {
    const written = allOnes(width) << BigInt(Math.min(low, wholeWidth));
    this.memory.unset[slot] = before & ~written & allOnes(wholeWidth) || 0;
  }

  outOfRange(span: Span, name: string, index: number, size: number): void {
    const message = `index ${index} is out of range for '${name}', whose size is ${size}`;
    this.report({ kind: "outOfRange", message, span });
  }

  private report(hazard: Hazard): void {
    this.tracer?.hazard(hazard);
    this.listener.hazard?.(hazard);
  }
}
