import { present } from "../../base/invariant.js";
import type { Fact, Output } from "./parse-output.js";

export interface OutputDifference {
  readonly kind: "mismatch" | "missing" | "unexpected";
  /** In the expected output. */
  readonly line: number;
  readonly message: string;
  readonly fields: readonly { readonly field: string; readonly expected: string; readonly actual: string }[];
  readonly details: readonly string[];
}

const MOST_FIELDS = 8;
const LONGEST_DETAIL = 200;
const END_OF_LIST = "]";

function shown(label: string, { text }: Fact): string {
  return `${label.padEnd(9)}${text.length > LONGEST_DETAIL ? `${text.slice(0, LONGEST_DETAIL)}...` : text}`;
}

function differingFields({ fields: expected }: Fact, { fields: actual }: Fact): OutputDifference["fields"] {
  if (expected.size === 0 || actual.size === 0) return [];
  return [...new Set([...expected.keys(), ...actual.keys()])]
    .map((field) => ({
      field,
      expected: expected.get(field) ?? "nothing",
      actual: actual.get(field) ?? "nothing",
    }))
    .filter((field) => field.expected !== field.actual);
}

function missing(expected: Fact): OutputDifference {
  const details = [shown("expected", expected)];
  return {
    kind: "missing",
    line: expected.at.line,
    message: `${expected.subject}: a line is missing`,
    fields: [],
    details,
  };
}

function unexpected(actual: Fact, line: number): OutputDifference {
  const details = [shown("got", actual)];
  return {
    kind: "unexpected",
    line,
    message: `${actual.subject}: a line is not expected`,
    fields: [],
    details,
  };
}

function mismatch(expected: Fact, actual: Fact): OutputDifference {
  const fields = expected.subject === actual.subject ? differingFields(expected, actual) : [];
  const more = fields.length > MOST_FIELDS ? [`and ${fields.length - MOST_FIELDS} more`] : [];
  const speaksForItself = fields.length > 0 && expected.fields.has("stage");
  const details = speaksForItself ? more : [...more, shown("expected", expected), shown("got", actual)];
  const message = `${expected.subject} differs`;
  return { kind: "mismatch", line: expected.at.line, message, fields: fields.slice(0, MOST_FIELDS), details };
}

/** `endLine` is where a line belongs that comes after all the expected ones. `closer` is the text that ends a list. */
function firstAmong(
  expected: readonly Fact[],
  actual: readonly Fact[],
  endLine: number,
  closer?: string,
): OutputDifference | undefined {
  for (const [index, wanted] of expected.entries()) {
    const found = actual[index];
    if (found?.text === wanted.text) continue;
    if (found === undefined || found.text === closer) return missing(wanted);
    return wanted.text === closer ? unexpected(found, wanted.at.line) : mismatch(wanted, found);
  }
  const surplus = actual[expected.length];
  return surplus && unexpected(surplus, endLine);
}

/** The first event, printed line or piece of state in which two outputs differ. */
export function firstDifference(expected: Output, actual: Output): OutputDifference | undefined {
  const { trace, state } = expected;
  return (
    firstAmong(trace, actual.trace, present(state[0]).at.line) ??
    firstAmong(state, actual.state, present(state.at(-1)).at.line, END_OF_LIST)
  );
}
