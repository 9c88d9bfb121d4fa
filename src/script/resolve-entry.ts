import { refuse } from "../base/diagnostics.js";
import { showSignature } from "../control/bmv2-cli/show.js";
import type { TableInfo } from "../control/catalog.js";
import { parseValue, parseWholeNumber, type ValueField } from "../control/literals.js";
import { exactMatch, wildcardMatch } from "../control/matches.js";
import { byAnySuffix, type NameIndex, type NameRule } from "../control/names.js";
import type { ActionChoice, EntryKey } from "../control/operations.js";
import { MAX_PRIORITY, type FieldMatch } from "../ir/match.js";
import type { ActionSignature } from "./all-actions.js";
import type { EntrySyntax } from "./entry-syntax.js";
import { byKeyName } from "./key-names.js";
import { parseKeyValue, parseMaskedValue } from "./key-values.js";
import { interpret, type Problems } from "./problems.js";
import type { Resolution } from "./resolution.js";
import type { Binding, Call, Word } from "./syntax.js";
import type { WantedAction } from "./test-case.js";

const byFullName: NameRule = (written, names) => names.filter((name) => name === written);

export function findTable(word: Word, { file }: Resolution): TableInfo {
  return interpret(word, (name) => file.catalog.tables.find(name, byAnySuffix).requireDirect());
}

/** In a command the last of several values counts, as in p4c. In a check the others would go unchecked. */
type Purpose = "command" | "check";

/** The value that each field is given. */
function bind<Field extends ValueField>(
  bindings: readonly Binding[],
  fields: NameIndex<Field>,
  rule: NameRule,
  problems: Problems,
  purpose: Purpose,
): Map<Field, Word> {
  const values = new Map<Field, Word>();
  for (const { name, value } of bindings) {
    const field = interpret(name, (text) => fields.find(text, rule));
    if (values.has(field)) {
      const message = `'${field.name}' is given twice`;
      if (purpose === "check") refuse(name.span, message);
      problems.warn(name.span, `${message}, and the last value counts`);
    }
    values.set(field, value);
  }
  return values;
}

export function resolveAction(
  syntax: Call,
  table: TableInfo,
  use: "entry" | "default",
  resolution: Resolution,
): ActionChoice {
  const action = interpret(syntax.name, (name) => table.findAction(name, use, byAnySuffix));
  const values = bind(syntax.args, action.parameters, byFullName, resolution.problems, "command");
  const args = action.parameters.items.map((field) => {
    const value = values.get(field);
    if (value !== undefined) return resolution.value(value, (text) => parseValue(text, field));
    return refuse(
      syntax.name.span,
      `the argument '${field.name}' is missing`,
      `the action is ${showSignature(action)}`,
    );
  });
  return action.choices.share({ kind: "action", action: action.name, args });
}

/** For a check, in which an argument may be left out or hold `*`. */
export function resolveWantedAction(
  syntax: Call,
  action: ActionSignature,
  resolution: Resolution,
): WantedAction {
  const values = bind(syntax.args, action.parameters, byFullName, resolution.problems, "check");
  const args = [...values].map(([field, word]) => ({
    name: field.name,
    width: field.width,
    position: action.parameters.items.indexOf(field),
    ...resolution.value(word, (text) => parseMaskedValue(text, field)),
  }));
  return { name: action.name, args };
}

export function resolveMatch(
  statement: EntrySyntax,
  table: TableInfo,
  resolution: Resolution,
  purpose: Purpose,
): FieldMatch[] {
  const { problems } = resolution;
  const values = bind(statement.keys, table.keys, byKeyName, problems, purpose);
  return table.keys.items.map((key) => {
    const value = values.get(key);
    if (value !== undefined) {
      const warn = (message: string, hint?: string): void => problems.warn(value.span, message, hint);
      return resolution.value(value, (text) => parseKeyValue(text, key, warn));
    }
    const wildcard = wildcardMatch(key);
    if (wildcard !== undefined) return wildcard;
    problems.warn(statement.table.span, `the exact key '${key.name}' is not given, so it matches only 0`);
    return exactMatch(key, 0n);
  });
}

export function resolvePriority(
  { priority, table: name }: EntrySyntax,
  table: TableInfo,
  resolution: Resolution,
): number {
  if (priority !== undefined) {
    const value = resolution.value(priority, (text) => parseWholeNumber(text, "priority", MAX_PRIORITY));
    // P4Testgen gives one to entries that need none.
    return table.needsPriority ? value : 0;
  }
  if (!table.needsPriority) return 0;
  return refuse(
    name.span,
    `the priority is missing: table '${table.name}' has a ternary, optional or range key`,
    "write a priority after the table's name; the larger wins",
  );
}

export function resolveKey(statement: EntrySyntax, table: TableInfo, resolution: Resolution): EntryKey {
  interpret(statement.table, () => table.requireKeys());
  return {
    match: resolveMatch(statement, table, resolution, "command"),
    priority: resolvePriority(statement, table, resolution),
  };
}
