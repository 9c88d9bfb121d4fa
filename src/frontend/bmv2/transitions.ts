import { allOnes } from "../../base/bits.js";
import { sum } from "../../base/collections.js";
import { plural } from "../../base/plural.js";
import type { Expression } from "../../ir/expressions.js";
import type { KeySet, ParserState, SelectCase } from "../../ir/program.js";
import { bits, widthOf } from "../../ir/types.js";
import { binary, constant } from "../shared/build.js";
import { lookahead, lowerOperand } from "./expressions.js";
import { parseHex, type Operand } from "./operand-schema.js";
import type { At } from "./registry.js";
import type { JsonState } from "./schema.js";
import { fail, type Scope } from "./scope.js";
import { bitsOf, patternOf } from "./values.js";

type Transition = JsonState["transitions"][number];

function lowerKey(scope: Scope, key: Operand): Expression {
  if (key.type === "lookahead") return lookahead(scope, key.value);
  return patternOf(scope, bitsOf(scope, lowerOperand(scope, key), [key]), [key]);
}

/** A hexadecimal string that must have exactly so many bytes. */
export function parseBytes(scope: Scope, written: string, bytes: number, at: At): bigint {
  const digits = /^(?:0x)?([\da-f]+)$/i.exec(written)?.[1];
  if (digits !== undefined && Math.ceil(digits.length / 2) === bytes) return parseHex(digits);
  return fail(scope, at, `this must be a hexadecimal string of ${plural(bytes, "byte")}`);
}

/** Cuts a row of bits into parts, the first one highest. */
function split(row: bigint, widths: readonly number[]): bigint[] {
  let low = sum(widths);
  return widths.map((width) => {
    low -= width;
    return (row >> BigInt(low)) & allOnes(width);
  });
}

/** Takes the padding out of a value in which each field fills whole bytes. Says whether any of it was set. */
function unpad(padded: bigint, widths: readonly number[]): { row: bigint; overflows: boolean } {
  const parts = split(padded, widths.map(paddedWidth));
  let row = 0n;
  let overflows = false;
  widths.forEach((width, index) => {
    const part = parts[index] ?? 0n;
    row = (row << BigInt(width)) | (part & allOnes(width));
    overflows ||= part > allOnes(width);
  });
  return { row, overflows };
}

function paddedWidth(width: number): number {
  return 8 * Math.ceil(width / 8);
}

/** `widths` are those of the fields as written. Absent if no key can match. */
function matchValue(
  scope: Scope,
  json: Transition,
  widths: readonly number[],
  keys: readonly Expression[],
): KeySet[] | undefined {
  const bytes = sum(widths.map(paddedWidth)) / 8;
  const mask = json.mask ? parseBytes(scope, json.mask, bytes, [json, "mask"]) : allOnes(8 * bytes);
  const value = unpad(parseBytes(scope, json.value ?? "", bytes, [json, "value"]) & mask, widths);
  if (value.overflows) return undefined;
  const keyWidths = keys.map(({ type }) => widthOf(type));
  const values = split(value.row, keyWidths);
  const masks = split(unpad(mask, widths).row, keyWidths);
  return keyWidths.map((width, index) => {
    const part = (parts: readonly bigint[]) => constant(parts[index] ?? 0n, bits(width), scope.span);
    if (masks[index] === allOnes(width)) return { kind: "value", value: part(values) };
    return { kind: "mask", value: part(values), mask: part(masks) };
  });
}

function matchValueSet(scope: Scope, json: Transition, width: number): SelectCase["match"] {
  const valueSet = scope.resources.valueSets.get(json.value ?? "", [json, "value"]);
  const own = sum(valueSet.fields.map((field) => field.width));
  if (own !== width)
    fail(scope, [json, "value"], `'${valueSet.name}' has ${own} bits, but the key has ${width}`);
  if (!json.mask) return [{ kind: "valueSet", valueSet }];
  const mask = parseBytes(scope, json.mask, paddedWidth(width) / 8, [json, "mask"]);
  return [{ kind: "valueSet", valueSet, masks: [mask & allOnes(width)] }];
}

function concatenate(high: Expression, low: Expression): Expression {
  return binary("++", high, low, bits(widthOf(high.type) + widthOf(low.type)));
}

function isDefault({ type, value }: Transition): boolean {
  return type === "default" || (type === "hexstr" && value === "default");
}

/** As in BMv2, the default is tried last wherever it stands, and a state that has none accepts. */
export function lowerTransitions(
  scope: Scope,
  state: JsonState,
  nextOf: (transition: Transition) => string,
): Pick<ParserState, "keys" | "cases"> {
  const { span } = scope;
  const fields = state.transition_key.map((key) => lowerKey(scope, key));
  const widths = fields.map(({ type }) => widthOf(type));
  // A value set's members are single numbers.
  const usesSet = fields.length > 0 && state.transitions.some(({ type }) => type === "parse_vset");
  const keys = usesSet ? [fields.reduce(concatenate)] : fields;
  const cases: SelectCase[] = [];
  let otherwise = "accept";
  for (const json of state.transitions) {
    const next = nextOf(json);
    if (isDefault(json)) {
      otherwise = next;
      continue;
    }
    if (keys.length === 0) fail(scope, [json], "this transition has a value, but its state has no key");
    const match =
      json.type === "parse_vset"
        ? matchValueSet(scope, json, sum(widths))
        : matchValue(scope, json, widths, keys);
    if (match !== undefined) cases.push({ match, next, span });
  }
  cases.push({ match: keys.map(() => ({ kind: "any" })), next: otherwise, span });
  return { keys, cases };
}
