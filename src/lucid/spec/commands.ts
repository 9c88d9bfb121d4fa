import type { Diagnostic } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import { didYouMean } from "../../base/suggest.js";
import { leafTypes, partTypes } from "../layout.js";
import type { Program } from "../program.js";
import { valueOfSize } from "../sizes.js";
import { isGlobal, revealed, sizeIn, type Shape, type Type } from "../types.js";
import { intValue, type Value } from "../values.js";
import { decodeFlat, decodeInteger } from "./decode.js";
import type { JsonNode } from "./json-node.js";

/** What a switch's control processor does. `stage` is the global's place in the pipeline. */
export type Command = { readonly kind: "command"; readonly stage: number } & (
  | {
      readonly name: "Array.get" | "Array.getrange";
      readonly array: string;
      readonly start: bigint;
      readonly end: bigint;
    }
  | {
      readonly name: "Array.set";
      readonly start: bigint;
      readonly end: bigint;
      readonly cell: readonly bigint[];
    }
  /** The action is read later, against those that the table was created with. */
  | {
      readonly name: "Table.install";
      readonly key: Value;
      readonly mask?: Value;
      readonly action: JsonNode;
      readonly data: JsonNode;
    }
);

/** The arguments, in the order in which a list gives them. */
const ARGUMENTS = new Map([
  ["Array.get", ["array", "index"]],
  ["Array.getrange", ["array", "start", "end"]],
  ["Array.set", ["array", "index", "value"]],
  ["Array.setrange", ["array", "start", "end", "value"]],
  ["Table.install", ["table", "key", "action", "args", "mask"]],
]);

interface NamedStage {
  readonly name: string;
  readonly type: Shape;
}

function stagesIn(name: string, type: Type): NamedStage[] {
  const shape = revealed(type);
  if (shape.kind === "variable" || !isGlobal(shape)) return [];
  const inner = partTypes(shape)?.flatMap((part, index) =>
    stagesIn(`${name}.${shape.labels?.[index] ?? index}`, part),
  );
  return inner ?? [{ name, type: shape }];
}

/** A part of a global is named `global.field`, `global.0` or `global[0]`. */
function findStage(node: JsonNode, program: Program, wanted: "array" | "table") {
  const stages = program.tops.flatMap(({ name, type }) => stagesIn(name, type));
  const names = stages.map(({ name }) => name);
  const written = node.text();
  const stage = names.lastIndexOf(written.replace(/\.?\[(\d+)\]/g, ".$1"));
  const { type } =
    stages[stage] ?? node.fail(`the program has no ${wanted} '${written}'`, didYouMean(written, names));
  if ((type.kind === "Table.t") !== (wanted === "table")) node.fail(`'${written}' is no ${wanted}`);
  return { stage, type };
}

const WILDCARD = /^\s*_\s*(?:<\d+>|<<\d+>>)?\s*$/;

/**
 * The manual also writes a field of a key as `_<<16>>` or `9<<24>> &&& 7`. Gives the key and the mask of such
 * a list.
 */
function splitPatterns(list: JsonNode, types: readonly Type[]): [key: JsonNode, mask: JsonNode] | undefined {
  const leaves = types.flatMap(leafTypes);
  const fields = list.items(leaves.length, "value").map(({ value }, index): unknown[] => {
    if (typeof value !== "string") return [value];
    if (WILDCARD.test(value))
      return revealed(present(leaves[index])).kind === "bool" ? [false, false] : [0, 0];
    const parts = value.split("&&&");
    return parts.length === 2 ? parts : [value];
  });
  if (fields.every(({ length }) => length === 1)) return undefined;
  const allOnes = (index: number) => (revealed(present(leaves[index])).kind === "bool" ? true : -1);
  return [
    list.replacedBy(fields.map(([key]) => key)),
    list.replacedBy(fields.map(([, mask], index) => mask ?? allOnes(index))),
  ];
}

function readInstall(args: JsonNode, program: Program): Command {
  const { stage, type } = findStage(args.required("table"), program, "table");
  const keyTypes = type.parts.slice(0, 1);
  const keyOf = (list: JsonNode) => present(decodeFlat(list, keyTypes)[0]);
  const patterns = splitPatterns(args.required("key"), keyTypes);
  if (patterns) args.optional("mask")?.fail("the key has masks of its own");
  const [key, mask] = patterns ?? [args.required("key"), args.optional("mask")];
  return {
    kind: "command",
    name: "Table.install",
    stage,
    key: keyOf(key),
    mask: mask && keyOf(mask),
    action: args.required("action"),
    data: args.required("args"),
  };
}

export function readCommand(node: JsonNode, program: Program, warnings: Diagnostic[]): Command {
  const named = node.required("name");
  const name = named.text();
  const keys =
    ARGUMENTS.get(name) ?? named.fail(`unknown command '${name}'`, didYouMean(name, ARGUMENTS.keys()));
  const args = node.required("args");
  const listed = Array.isArray(args.value) && name !== "Table.install" ? args.items(keys.length) : undefined;
  if (listed === undefined) args.warnOfOthers(keys, warnings);
  if (name === "Table.install") return readInstall(args, program);

  const argument = (key: string) => listed?.[keys.indexOf(key)] ?? args.required(key);
  const { stage, type } = findStage(argument("array"), program, "array");
  const isRange = keys.includes("start");
  const start = decodeInteger(argument(isRange ? "start" : "index"));
  const end = isRange ? decodeInteger(argument("end")) : start + 1n;
  if (end < start) argument("end").fail("the range ends before it starts");
  const range = { kind: "command", stage, start, end } as const;
  if (name === "Array.get" || name === "Array.getrange")
    return { ...range, name, array: argument("array").text() };
  const words = argument("value").items(type.kind === "PairArray.t" ? 2 : 1, "value");
  const cell = words.map((word) => intValue(decodeInteger(word), valueOfSize(sizeIn(type))).value);
  return { ...range, name: "Array.set", cell };
}
