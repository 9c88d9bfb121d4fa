import { refuse } from "../base/diagnostics.js";
import type { Scanner } from "./scanner.js";
import type { Binding, Call, Word } from "./syntax.js";
import {
  COLON,
  OPEN,
  printBinding,
  printCall,
  printName,
  readArguments,
  readName,
  readValue,
} from "./words.js";

/** A number, or a constant that is not the start of a key's name. */
const PRIORITY = /\d\w*|\$[a-z_]\w*(?![\w$.["]|\s*[:(])/iy;
const NEEDS_PARENTHESES = "an action needs parentheses, even empty ones";

/** `TABLE [PRIORITY] KEY:VALUE... ACTION(...)` */
export interface EntrySyntax {
  readonly table: Word;
  readonly priority?: Word;
  readonly keys: readonly Binding[];
  readonly action: Call;
}

export function readEntry(scanner: Scanner): EntrySyntax {
  const table = readName(scanner, "a table's name");
  const priority = scanner.accept(PRIORITY);
  const keys: Binding[] = [];
  for (;;) {
    const name = readName(scanner, "KEY:VALUE or ACTION(...)");
    if (scanner.accept(COLON) !== undefined) {
      keys.push({ name, value: readValue(scanner) });
      continue;
    }
    scanner.expect(OPEN, `':' or '(' after '${name.text}'`, NEEDS_PARENTHESES);
    if (keys.length === 0)
      refuse(name.span, "an entry needs a key", "for a default action, use 'setdefault'");
    return { table, priority, keys, action: { name, args: readArguments(scanner) } };
  }
}

export function readAction(scanner: Scanner): Call {
  const name = readName(scanner, "an action's name");
  scanner.expect(OPEN, `'(' after '${name.text}'`, NEEDS_PARENTHESES);
  return { name, args: readArguments(scanner) };
}

export function printEntry({ table, priority, keys, action }: EntrySyntax): (string | undefined)[] {
  return [printName(table.text), priority?.text, ...keys.map((key) => printBinding(key)), printCall(action)];
}
