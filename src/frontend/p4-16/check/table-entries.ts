import { allOnes } from "../../../base/bits.js";
import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import { needsPriority } from "../../../ir/match.js";
import type * as ast from "../syntax/ast.js";
import { checkAnnotations } from "./annotations.js";
import type { Expression, KeySet } from "./checked-expressions.js";
import type { ActionUse, TableEntry, TableKey } from "./checked.js";
import { integerConstant, requireCompileTime } from "./compile-time.js";
import { attemptEach, type Context } from "./context.js";
import { checkExpression } from "./expressions.js";
import { checkKeySets, partsOf } from "./key-sets.js";
import { checkActionCall } from "./table-actions.js";
import { representationOf } from "./types.js";

export interface EntryRules {
  readonly keys: readonly TableKey[];
  readonly actions: readonly ActionUse[];
  readonly areConst: boolean;
  /** What an entry with no priority adds to that of the one before. */
  readonly priorityStep: bigint;
}

/** The sets that each of the standard match kinds cannot express. */
const REFUSED_SETS = new Map<string, readonly KeySet["kind"][]>([
  ["exact", ["mask", "range"]],
  ["lpm", ["range"]],
  ["ternary", ["range"]],
  ["optional", ["mask", "range"]],
  ["range", ["mask"]],
]);

function isPrefix(mask: Expression): boolean {
  const type = representationOf(mask.type);
  if (mask.kind !== "constant" || type.kind !== "bits") return true;
  const rest = ~mask.value & allOnes(type.width);
  return (rest & (rest + 1n)) === 0n;
}

function checkSet(set: KeySet, matchKind: string): void {
  for (const part of partsOf(set)) requireCompileTime(part, "an entry's key");
  if (REFUSED_SETS.get(matchKind)?.includes(set.kind)) {
    refuse(set.span, `a key of kind '${matchKind}' cannot be matched with a ${set.kind}`);
  }
  if (matchKind === "lpm" && set.kind === "mask" && !isPrefix(set.mask)) {
    refuse(set.mask.span, "the mask for a key of kind 'lpm' must be a prefix: ones, and then zeros");
  }
}

function checkPriority(context: Context, node: ast.Entry, rules: EntryRules, previous?: bigint): bigint {
  const span = node.priority?.span ?? node.span;
  if (node.priority && rules.areConst) refuse(span, "'const entries' take their priorities from their order");
  if (node.priority && !needsPriority(rules.keys)) {
    refuse(span, "entries have no priorities in a table whose keys are all 'exact' or 'lpm'");
  }
  const derived = previous === undefined ? undefined : previous + rules.priorityStep;
  const priority = node.priority
    ? integerConstant(checkExpression(context, node.priority), "a priority")
    : derived;
  if (priority === undefined) refuse(span, "the first entry needs a priority, since a later one has one");
  if (priority < 0n) refuse(span, `a priority cannot be negative, and this entry's is ${priority}`);
  return priority;
}

function refuseRepeats(entries: readonly TableEntry[]): void {
  const seen = new Map<string, Span>();
  for (const { keys, span } of entries) {
    const parts = keys.map((set) =>
      partsOf(set).map((part) => (part.kind === "constant" ? part.value : "?")),
    );
    const text = parts.join(";");
    const first = seen.get(text);
    if (first) refuse(span, `this entry has the same key as the one at line ${first.line}`);
    if (!text.includes("?")) seen.set(text, span);
  }
}

export function checkEntries(context: Context, nodes: readonly ast.Entry[], rules: EntryRules): TableEntry[] {
  const types = rules.keys.map((key) => key.value.type);
  const priorities: bigint[] = [];
  if (nodes.some((node) => node.priority)) {
    for (const node of nodes) priorities.push(checkPriority(context, node, rules, priorities.at(-1)));
  }
  const entries = attemptEach(context, [...nodes.entries()], ([position, node]): TableEntry => {
    const { span } = node;
    if (types.length === 0) refuse(span, "a table without a key cannot have entries");
    const keys = checkKeySets(context, node.keySet, types);
    keys.forEach((set, index) => checkSet(set, rules.keys[index]?.matchKind ?? ""));
    const action = checkActionCall(context, node.action, rules.actions, "entry");
    const annotations = checkAnnotations(context, node.annotations);
    return {
      keys,
      action,
      priority: priorities[position],
      isConst: rules.areConst || node.isConst,
      annotations,
      span,
    };
  });
  if (rules.keys.every(({ matchKind }) => matchKind === "exact")) refuseRepeats(entries);
  return entries;
}
