import * as v from "valibot";
import { COVERAGE_KINDS } from "../../run/coverage/tally.js";

// The JSON report, as `../json.ts` writes it. Unknown fields are passed over. A field that was added to version 1
// must be optional here, so that earlier reports still open.

const text = v.string("a string");
const count = v.pipe(v.number("a number"), v.safeInteger("a whole number"), v.minValue(0, "0 or more"));
const flag = v.boolean("true or false");
const hex = v.pipe(text, v.regex(/^[0-9a-f*]*$/, "hex digits"));

function list<Item extends v.GenericSchema>(item: Item) {
  return v.array(item, "an array");
}

function record<Fields extends v.ObjectEntries>(fields: Fields) {
  return v.object(fields, "an object");
}

function oneOf<const Words extends readonly string[]>(words: Words) {
  return v.picklist(words, `one of ${words.join(", ")}`);
}

const place = { file: text, line: count };
const sending = { ...place, packet: v.optional(count), capture: v.optional(text) };

const diagnostic = record({
  severity: oneOf(["error", "warning"]),
  message: text,
  hint: v.optional(text),
  file: v.optional(text),
  line: v.optional(count),
  column: v.optional(count),
  length: v.optional(count),
  excerpt: v.optional(text),
});

const depth = v.pipe(count, v.maxValue(100_000, "at most 100000"));
const step = record({ label: text, text, depth, file: v.optional(text), line: v.optional(count) });

const bytes = record({
  expected: v.optional(hex),
  actual: v.optional(hex),
  exact: flag,
  cut: flag,
  fields: list(record({ name: text, offset: count, width: count })),
});

const failure = record({
  kind: text,
  message: text,
  hint: v.optional(text),
  ...place,
  differences: list(record({ field: text, expected: text, actual: text })),
  details: v.optional(list(text), []),
  diagnostic: v.optional(diagnostic),
  bytes: v.optional(bytes),
  input: v.optional(
    record({ ...sending, certain: v.optional(flag, true), path: v.optional(list(step), []) }),
  ),
});

const packet = record({
  number: count,
  ...sending,
  port: v.optional(count),
  place: v.optional(text),
  steps: list(step),
  omittedSteps: count,
});

const link = record({ from: text, to: text, microseconds: count });
const network = record({ switches: list(text), hosts: list(text), links: list(link) });

const property = record({ name: text, ...place, applied: count, violated: count, vacuous: count });

const test = record({
  file: text,
  name: v.optional(text),
  status: oneOf(["passed", "failed", "error", "skipped"]),
  diagnostics: list(diagnostic),
  failures: list(failure),
  omittedFailures: count,
  output: list(record({ ...place, text })),
  omittedOutput: count,
  properties: v.optional(list(property)),
  seed: v.optional(count),
  written: v.optional(list(text)),
  packets: v.optional(list(packet)),
  omittedPackets: v.optional(count),
  network: v.optional(network),
});

const coverageItem = record({ ...place, column: count, kind: oneOf(COVERAGE_KINDS), label: text, count });

export const reportSchema = record({
  tests: list(test),
  subject: v.optional(oneOf(["test", "program"]), "test"),
  stopped: v.optional(oneOf(["bail", "interrupt"])),
  shard: v.optional(record({ index: count, count, suite: text, positions: list(count) })),
  coverage: v.optional(list(coverageItem)),
  sources: v.optional(list(record({ file: text, text })), []),
});

export type StoredReport = v.InferOutput<typeof reportSchema>;
export type StoredTest = v.InferOutput<typeof test>;
export type StoredFailure = v.InferOutput<typeof failure>;
export type StoredPacket = v.InferOutput<typeof packet>;
export type StoredStep = v.InferOutput<typeof step>;
