import { Refusal } from "../base/diagnostics.js";
import { present } from "../base/invariant.js";
import type { TableInfo } from "../control/catalog.js";
import { describeMatch } from "../control/describe.js";
import { parseValue, parseWholeNumber, type ValueField } from "../control/literals.js";
import { wildcardMatch, type KeyField } from "../control/matches.js";
import type { NameIndex, NameRule } from "../control/names.js";
import type * as inner from "../control/operations.js";
import { MAX_PRIORITY, type FieldMatch } from "../ir/match.js";
import { byKeyName } from "../script/key-names.js";
import { parseKeyValue } from "../script/key-values.js";
import type { ActionCall, EntryKey, StoredEntry, Value, Values } from "./types.js";

/** A value as STF would write it, so that both have the same checks. */
export function textOf(value: Value): string {
  if (typeof value === "number" && !Number.isSafeInteger(value)) {
    throw new Refusal(`${value} is not an exact whole number`, "give a wide value as a bigint or as text");
  }
  return typeof value === "boolean" ? String(Number(value)) : String(value);
}

export function wholeNumber(value: number, what: string, max: number, min = 0): number {
  const number = parseWholeNumber(textOf(value), what, max);
  if (number < min) throw new Refusal(`the ${what} must be at least ${min}`);
  return number;
}

function bind<Field extends ValueField>(values: Values, fields: NameIndex<Field>, rule?: NameRule) {
  const bound = new Map<Field, string>();
  for (const [name, value] of Object.entries(values)) {
    const field = fields.find(name, rule);
    if (bound.has(field)) throw new Refusal(`'${field.name}' is given twice`);
    bound.set(field, textOf(value));
  }
  return bound;
}

function matchOf(key: KeyField, text: string | undefined): FieldMatch {
  if (text !== undefined) {
    // The library prints nothing, so what STF only warns of is refused.
    return parseKeyValue(text, key, (message, hint) => {
      throw new Refusal(message, hint);
    });
  }
  const wildcard = wildcardMatch(key);
  if (wildcard === undefined) throw new Refusal(`the exact key '${key.name}' is not given`);
  return wildcard;
}

function priorityOf(table: TableInfo, priority: number | undefined): number {
  if (table.needsPriority === (priority === undefined)) {
    const cause = table.needsPriority ? "needs a priority" : "takes no priority";
    throw new Refusal(
      `table '${table.name}' ${cause}`,
      "one is for tables with a ternary, optional or range key",
    );
  }
  return priority === undefined ? 0 : parseWholeNumber(textOf(priority), "priority", MAX_PRIORITY);
}

export function keyOf(table: TableInfo, { match, priority }: EntryKey): inner.EntryKey {
  const { keys } = table.requireKeys();
  const texts = bind(match, keys, byKeyName);
  return {
    match: keys.items.map((key) => matchOf(key, texts.get(key))),
    priority: priorityOf(table, priority),
  };
}

export function actionOf(table: TableInfo, call: ActionCall, use: "entry" | "default"): inner.ActionChoice {
  const { name, parameters } = table.requireDirect().findAction(call.action, use);
  const texts = bind(call.args ?? {}, parameters);
  const args = parameters.items.map((parameter) => {
    const text = texts.get(parameter);
    if (text === undefined) throw new Refusal(`the argument '${parameter.name}' of '${name}' is missing`);
    return parseValue(text, parameter);
  });
  return { kind: "action", action: name, args };
}

function publicEffect(table: TableInfo, effect: inner.EntryEffect): Omit<StoredEntry, keyof EntryKey> {
  if (effect.kind !== "action") return { [effect.kind]: effect.handle };
  const { items } = table.actions.find(effect.action).parameters;
  const args = items.map(({ name }, index) => [name, present(effect.args[index])] as const);
  return { action: effect.action, args: Object.fromEntries(args) };
}

export function publicEntry(table: TableInfo, { match, priority, effect }: inner.StoredEntry): StoredEntry {
  const texts = table.keys.items.map(
    (key, index) => [key.name, describeMatch(present(match[index]), key)] as const,
  );
  return {
    match: Object.fromEntries(texts),
    ...(table.needsPriority ? { priority } : {}),
    ...publicEffect(table, effect),
  };
}
