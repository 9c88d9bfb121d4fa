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
  /** One read of one slot is always the same object. */
  private readonly reads = new Map<Span, Map<number, Hazard | undefined>>();
  /** The probe's fills in the latest run, and the slots that they have changed. */
  private fills: ReadonlyMap<Hazard, bigint> | undefined;
  private readonly filled = new Map<number, { readonly before: bigint; readonly after: bigint }>();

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
    const hazard = this.undefinedRead(site, slot, inInvalidHeader);
    if (hazard === undefined) return;
    this.report(hazard);
    const fills = this.listener.probe?.fills;
    if (fills === undefined) return;
    if (fills !== this.fills) this.filled.clear();
    this.fills = fills;
    this.fill(site, slot, inInvalidHeader ? -1n : unset, fills.get(hazard));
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

  private undefinedRead(
    { span, type }: ReadSite,
    slot: number,
    inInvalidHeader: boolean,
  ): Hazard | undefined {
    let atSpan = this.reads.get(span);
    if (atSpan === undefined) this.reads.set(span, (atSpan = new Map<number, Hazard | undefined>()));
    const key = 2 * slot + (inInvalidHeader ? 1 : 0);
    if (!atSpan.has(key)) {
      const name = this.layout.nameOf(slot, type.kind);
      const cause = inInvalidHeader ? "its header is invalid" : "it was never given a value";
      const message = `'${name}' is read, but ${cause}`;
      // A nameless place is the spare element behind an index out of range, which has been reported already.
      atSpan.set(
        key,
        name === undefined ? undefined : { kind: "undefined", message, span, width: widthOf(type) },
      );
    }
    return atSpan.get(key);
  }

  /** Gives the undefined bits of a scalar another value for this read, and takes back that of an earlier read. */
  private fill({ type }: ReadSite, slot: number, undefinedBits: bigint, value: bigint | undefined): void {
    const { memory, filled } = this;
    const now = memory.pattern(slot, type).value;
    const earlier = filled.get(slot);
    const before = earlier?.after === now ? earlier.before : now;
    const wanted = value !== undefined && type.kind === "enum" ? value % BigInt(type.members.length) : value;
    memory.setPattern(slot, type, (now & ~undefinedBits) | ((wanted ?? before) & undefinedBits));
    filled.set(slot, { before, after: memory.pattern(slot, type).value });
  }

  private report(hazard: Hazard): void {
    this.tracer?.hazard(hazard);
    this.listener.hazard?.(hazard);
  }
}
