import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import { writeResult } from "../../engine/codegen/externs.js";
import type { Generator } from "../../engine/codegen/generator.js";
import { fieldOf, leadingWord, type Place } from "../../engine/codegen/places.js";
import { DOUBLE_BITS, type SlotRange } from "../../engine/layout.js";
import type { Variable } from "../../ir/expressions.js";
import { bits, isRecord, isScalar, type RecordType } from "../../ir/types.js";
import type { Blocks } from "./blocks.js";

/** What externs ask to be done when the block ends. `Site` fields hold an index into `sites`, or 0 for none. */
const REQUESTS = [
  "cloneSite",
  "cloneSession",
  "resubmitSite",
  "recirculateSite",
  "dropSite",
  "truncation",
] as const;

export type Request = (typeof REQUESTS)[number] | "checksumError";

/** A call that made a request, and the slots that it asked to keep. */
export interface Site {
  readonly span: Span;
  readonly preserved: readonly SlotRange[];
}

function requestsType(): RecordType {
  const fields = [...REQUESTS, "checksumError"].map((name) => ({
    name,
    type: bits(32, true),
    annotations: [],
  }));
  return { kind: "struct", name: "requests", fields, annotations: [] };
}

/** What travels with a packet. These are the first slots of memory, in this order. */
export class Storage {
  readonly headers: Variable;
  readonly metadata: Variable;
  readonly standard: Variable;
  readonly requests: Variable;
  /** The slots of all four. */
  readonly size: number;
  readonly sites: (Site | undefined)[] = [undefined];

  constructor(
    private readonly gen: Generator,
    blocks: Blocks,
  ) {
    const like = (index: number) => ({ ...present(blocks.ingress.parameters[index]).variable });
    this.headers = like(0);
    this.metadata = like(1);
    this.standard = like(2);
    this.requests = { name: "", type: requestsType(), span: blocks.ingress.span };
    for (const variable of [this.headers, this.metadata, this.standard, this.requests]) gen.placeOf(variable);
    this.size = gen.layout.size;
  }

  request(name: Request): Place {
    return fieldOf(this.gen.placeOf(this.requests), name);
  }

  /** Writes a request that remembers its call. */
  requestAt(name: Request, span: Span, preserved: readonly SlotRange[] = []): undefined {
    this.gen.code.line(`${leadingWord(this.request(name))} = ${this.sites.length};`);
    this.sites.push({ span, preserved });
  }

  /** A field of the standard metadata, if the program's declaration has it. */
  standardField(name: string, standard = this.gen.placeOf(this.standard)): Place | undefined {
    const fields = isRecord(standard.type) ? standard.type.fields : [];
    return fields.some((field) => field.name === name && isScalar(field.type))
      ? fieldOf(standard, name)
      : undefined;
  }

  /** Writes a field of the standard metadata from an unsigned integer of at most 53 bits. */
  setStandard(name: string, code: string, standard?: Place): void {
    const field = this.standardField(name, standard);
    if (field !== undefined) writeResult(this.gen, field, { code, type: bits(DOUBLE_BITS) });
  }
}
