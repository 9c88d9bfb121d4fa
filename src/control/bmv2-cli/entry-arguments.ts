import { Refusal } from "../../base/diagnostics.js";
import { flipPriority, MAX_PRIORITY, type FieldMatch } from "../../ir/match.js";
import type { ActionInfo, TableInfo } from "../catalog.js";
import { parseValue, parseWholeNumber } from "../literals.js";
import { exactMatch, prefixMatch, rangeMatch, ternaryMatch, type KeyField } from "../matches.js";
import type { ActionChoice } from "../operations.js";
import type { Arguments } from "./arguments.js";
import { showKeys, showSignature } from "./show.js";

export const ARROW = "=>";

function findSeparator(text: string, separator: string, key: KeyField, form: string): number {
  const at = text.indexOf(separator);
  if (at !== -1) return at;
  throw new Refusal(`the ${key.matchKind} key '${key.name}' is written ${form}, not '${text}'`);
}

function parseMatch(text: string, key: KeyField): FieldMatch {
  switch (key.matchKind) {
    case "exact":
      return exactMatch(key, parseValue(text, key));
    case "lpm": {
      const at = findSeparator(text, "/", key, "VALUE/LENGTH");
      const length = parseWholeNumber(text.slice(at + 1), "prefix length", key.width);
      return prefixMatch(key, parseValue(text.slice(0, at), key), length);
    }
    case "range": {
      const at = findSeparator(text, "->", key, "LOW->HIGH");
      return rangeMatch(key, parseValue(text.slice(0, at), key), parseValue(text.slice(at + 2), key));
    }
    default: {
      const at = findSeparator(text, "&&&", key, "VALUE&&&MASK");
      return ternaryMatch(key, parseValue(text.slice(0, at), key), parseValue(text.slice(at + 3), key));
    }
  }
}

/** One word for each of the table's keys. */
export function readMatch(args: Arguments, table: TableInfo): FieldMatch[] {
  return table.keys.items.map((key) => {
    const isCutShort = args.atEnd || args.accept(ARROW);
    if (!isCutShort) return parseMatch(args.next("key"), key);
    throw new Refusal(
      `the key '${key.name}' is missing`,
      `the keys of '${table.name}' are ${showKeys(table)}`,
    );
  });
}

/** The arrow between an entry's keys and what it does. */
export function readArrow(args: Arguments, table: TableInfo): void {
  if (args.accept(ARROW)) return;
  if (args.atEnd) throw args.missing(`'${ARROW}' is missing after the keys`);
  throw new Refusal(
    `expected '${ARROW}' after the keys, not '${args.next("key")}'`,
    `the keys of '${table.name}' are ${showKeys(table)}`,
  );
}

/** One word for each of the action's parameters. */
export function readActionChoice(args: Arguments, action: ActionInfo): ActionChoice {
  const values = action.parameters.items.map((field) => {
    if (!args.atEnd) return parseValue(args.next("argument"), field);
    throw args.missing(`the argument '${field.name}' is missing`, `the action is ${showSignature(action)}`);
  });
  return action.choices.share({ kind: "action", action: action.name, args: values });
}

/** The last word, in a table that needs priorities. The result is in our order: the larger wins. */
export function readPriority(args: Arguments, table: TableInfo): number {
  if (!table.needsPriority) return 0;
  if (!args.atEnd) return flipPriority(args.number("priority", MAX_PRIORITY));
  throw args.missing(
    `the priority is missing: table '${table.name}' has a ternary, optional or range key`,
    "end the line with a priority; the smaller wins",
  );
}
