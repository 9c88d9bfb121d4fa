import { locationOf, type Span } from "../../base/source.js";
import { bits, isScalar, widthOf } from "../../ir/types.js";
import type { CoveragePoint } from "../coverage.js";
import { DOUBLE_BITS, slotCount } from "../layout.js";
import type { ReadSite } from "../runtime/monitor.js";
import type { TraceStep } from "../trace.js";
import { markFeature, watchedBinary } from "./feedback.js";
import type { Generator } from "./generator.js";
import { clear, isValid, slotOf, type Place } from "./places.js";
import { asBigint, literal, unsigned, type Value } from "./values.js";
import { witnessHeader } from "./witness.js";

// The code for tracing, coverage and hazards. Each function writes nothing when its option is off.

type WithoutLocation<Step> = Step extends { at: unknown } ? Omit<Step, "at"> : never;

/** Adds a step that is known in full at compile time. */
export function traceStep(gen: Generator, span: Span, step: () => WithoutLocation<TraceStep>): void {
  if (gen.options.trace) gen.code.line(`tracer.add(${gen.share({ ...step(), at: locationOf(span) })});`);
}

export function traceHeader(gen: Generator, kind: "extract" | "emit", header: Place, span: Span): void {
  witnessHeader(gen, kind, header);
  if (!gen.options.trace) return;
  gen.code.line(
    `tracer.${kind}(${slotOf(header)}, ${gen.share(header.type)}, ${gen.share(locationOf(span))});`,
  );
}

/** Traces what `write` changes in a place. What the architecture itself writes is no part of a trace. */
export function traceChanges(gen: Generator, changed: Place, write: () => void): void {
  const span = gen.scope.statement;
  if (!gen.options.trace || span === undefined) return write();
  const place = changed.union ?? changed;
  const before = gen.code.temporary(`tracer.look(${slotOf(place)}, ${gen.share(place.type)})`);
  write();
  gen.code.line(`tracer.changes(${before}, ${gen.share(locationOf(span))});`);
}

/** Adds a value to the step of the extern call that is being written. */
export function traceArgument(gen: Generator, name: string, value: Value): void {
  const { externStep } = gen.scope;
  if (externStep === undefined) return;
  const field = gen.share({ name, width: widthOf(value.type) });
  gen.code.line(`${externStep}.args.push({ ...${field}, value: ${asBigint(unsigned(value))} });`);
}

export function cover(gen: Generator, kind: CoveragePoint["kind"], span: Span, label = ""): void {
  if (!gen.options.coverage || span.source.builtIn) return;
  const point = gen.coveragePoints.push({ kind, span, label }) - 1;
  gen.code.line(gen.options.feedback ? `probe.mark(firstPoint + ${point});` : `counts[${point}]++;`);
}

/** One way out of an `if` or a `switch` is taken. */
export function takeBranch(gen: Generator, span: Span, subject: () => string, outcome: string): void {
  cover(gen, "branch", span, outcome);
  traceStep(gen, span, () => ({ kind: "branch", subject: subject(), outcome }));
}

/** Makes a place undefined. It reads as 0 all the same. */
export function undefine(gen: Generator, place: Place): void {
  clear(gen, place);
  if (gen.watchesHazards)
    gen.code.line(`unset.fill(-1n, ${slotOf(place)}, ${slotOf(place, slotCount(place.type))});`);
}

function isInInvalidHeader(place: Place): string {
  return place.header === undefined ? "false" : `!${isValid(place.header).code}`;
}

/** Which bits of a scalar are undefined. Copying in and out passes that on, and is no read. */
export function unsetBits(gen: Generator, place: Place): string | undefined {
  if (!gen.watchesHazards || !isScalar(place.type)) return undefined;
  return gen.code.temporary(`${isInInvalidHeader(place)} ? -1n : unset[${slotOf(place)}]`);
}

export function setUnsetBits(gen: Generator, place: Place, bits: string | undefined): void {
  if (bits !== undefined) gen.code.line(`unset[${slotOf(place)}] = ${bits};`);
}

/** A place is about to be read: the bits `mask` of a scalar, or all of anything else. */
export function watchRead(gen: Generator, place: Place, span: Span, mask = -1n): void {
  if (!gen.watchesHazards) return;
  const site = gen.share({ span, type: place.type, mask } satisfies ReadSite);
  const slot = slotOf(place);
  if (!isScalar(place.type)) {
    const suspect = `memory.hasUnset(${slot}, ${slotCount(place.type)})`;
    return gen.code.line(`if (${suspect}) { ${markFeature(gen)} monitor.readWhole(${site}, ${slot}); }`);
  }
  const invalid = isInInvalidHeader(place);
  const report = `${markFeature(gen)} monitor.readScalar(${site}, ${slot}, ${invalid});`;
  gen.code.line(`if (${invalid} || unset[${slot}] !== 0) { ${report} }`);
}

/** `index` is a name that holds a number. */
export function watchIndex(
  gen: Generator,
  index: string,
  size: number,
  name: () => string,
  span: Span,
): void {
  if (!gen.watchesHazards) return;
  const site = gen.share({ span, name: name() });
  const report = `monitor.outOfRange(${site}.span, ${site}.name, ${index}, ${size});`;
  const type = bits(DOUBLE_BITS, true);
  const isPast = watchedBinary(gen, ">=", [{ code: index, type }, literal(BigInt(size), type)], span);
  gen.code.line(`if (${index} < 0 || ${isPast.code}) ${report}`);
}
