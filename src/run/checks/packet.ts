// Checks on what the program did with one packet: lookups, actions and digests.
import { valueField } from "../../control/literals.js";
import { byDottedSuffix, NameIndex } from "../../control/names.js";
import type { Journey, TraceStep } from "../../engine/trace.js";
import type { Difference } from "../../packet/compare.js";
import { parseMaskedValue } from "../../script/key-values.js";
import { interpret } from "../../script/problems.js";
import type { StepOf, WantedValue } from "../../script/test-case.js";
import { flatten } from "../explain/journey.js";
import { describeValues, type Digest } from "../recording.js";
import type { Failure } from "../result.js";
import { compareValues, failureOf, listSome } from "./failure.js";

/** All that was seen of one input and its copies. */
export interface Watched {
  readonly journey: Journey;
  readonly digests: readonly Digest[];
}

export type PacketCheck = StepOf<"checkTable" | "checkAction" | "checkDigest">;

/** One of several runs or digests is enough. If none is right, the nearest is shown. */
function judgeNearest(step: PacketCheck, heading: string, all: Difference[][]): Failure | undefined {
  const [nearest = []] = all.sort((one, other) => one.length - other.length);
  return nearest.length === 0 ? undefined : failureOf(step, heading, nearest);
}

function checkTable(step: StepOf<"checkTable">, steps: readonly TraceStep[]): Failure | undefined {
  const outcomes = steps.flatMap((one) =>
    one.kind === "table" && one.name === step.table ? [one.hit === undefined ? "miss" : "hit"] : [],
  );
  if (outcomes.includes(step.outcome)) return undefined;
  const difference = { field: "lookup", expected: step.outcome, actual: outcomes[0] ?? "not applied" };
  return failureOf(step, `table ${step.table}`, [difference]);
}

function checkAction(step: StepOf<"checkAction">, steps: readonly TraceStep[]): Failure | undefined {
  const { name, args } = step.action;
  const heading = `action ${name}`;
  const byTables = steps.flatMap((one) => (one.kind === "table" ? (one.action ?? []) : []));
  const called = steps.flatMap((one) => (one.kind === "call" && one.callee === "action" ? [one.name] : []));
  if (called.includes(name) && args.length === 0) return undefined;

  const runs = byTables.filter((action) => action.name === name);
  if (runs.length > 0) {
    const all = runs.map((run) =>
      compareValues(
        args,
        run.args.map(({ value }) => value),
      ),
    );
    return judgeNearest(step, heading, all);
  }
  if (called.includes(name)) {
    const failure = failureOf(step, `${heading}: no table ran it`, []);
    return {
      ...failure,
      hint: "the program called it directly, and such a call's arguments cannot be checked",
    };
  }
  const ran = listSome([...new Set([...byTables.map((action) => action.name), ...called])], String);
  return failureOf(step, `${heading}: did not run`, [], [ran ? `what ran: ${ran}` : "no action ran"]);
}

/** A digest's fields are known only once it has been sent, so the test's words get their meaning here. */
function wantedOf(step: StepOf<"checkDigest">, { name, fields }: Digest): WantedValue[] {
  const index = new NameIndex(fields, "field", `digest '${name}'`);
  return (step.digest?.args ?? []).map((arg) => {
    const field = interpret(arg.name, (text) => index.find(text));
    const wanted = interpret(arg.value, (text) =>
      parseMaskedValue(text, valueField(field.name, field.width)),
    );
    return { name: field.name, width: field.width, position: fields.indexOf(field), ...wanted };
  });
}

function checkDigest(step: StepOf<"checkDigest">, digests: readonly Digest[]): Failure | undefined {
  const got = listSome(digests, ({ name, fields }) => `${name}(${describeValues(fields)})`);
  if (step.digest === undefined) {
    return digests.length === 0 ? undefined : failureOf(step, "digest: unexpected", [], [`got ${got}`]);
  }
  const written = step.digest.name.text;
  const names = byDottedSuffix(
    written,
    digests.map(({ name }) => name),
  );
  const named = digests.filter(({ name }) => names.includes(name));
  if (named.length === 0) {
    return failureOf(step, `digest ${written}: missing`, [], [got ? `got ${got}` : "no digest was sent"]);
  }
  const all = named.map((digest) =>
    compareValues(
      wantedOf(step, digest),
      digest.fields.map(({ value }) => value),
    ),
  );
  return judgeNearest(step, `digest ${written}`, all);
}

export function checkPacket(step: PacketCheck, { journey, digests }: Watched): Failure | undefined {
  if (step.kind === "checkDigest") return checkDigest(step, digests);
  const steps = flatten(journey).map((placed) => placed.step);
  return step.kind === "checkTable" ? checkTable(step, steps) : checkAction(step, steps);
}
