import { locationOf, type Span } from "../../base/source.js";
import { printEntry, readAction, readEntry, type EntrySyntax } from "../entry-syntax.js";
import { findTable, resolveAction, resolveKey } from "../resolve-entry.js";
import type { Deferred, Scanner } from "../scanner.js";
import type { Call, Family, Located, Word } from "../syntax.js";
import { EQUALS, printCall, printName, readName } from "../words.js";

export type EntryStatement = Located<
  | { kind: "add"; entry: Deferred<EntrySyntax>; label?: string }
  | { kind: "setDefault"; table: Word; action: Call }
  | { kind: "removeAll" }
>;

const LABEL = /\$?[a-z_][\w$]*/iy;
const ALL = /all\b/iy;

function parseAdd(scanner: Scanner, span: Span): EntryStatement {
  const entry = scanner.defer(readEntry);
  const label = scanner.accept(EQUALS) && scanner.expect(LABEL, "a label").text.replace(/^\$/, "");
  return { kind: "add", entry, label, span };
}

function parseSetDefault(scanner: Scanner, span: Span): EntryStatement {
  const table = readName(scanner, "a table's name");
  return { kind: "setDefault", table, action: readAction(scanner), span };
}

function parseRemove(scanner: Scanner, span: Span): EntryStatement {
  scanner.expect(ALL, "'all'", "to remove one entry, use table_delete");
  return { kind: "removeAll", span };
}

export const ENTRIES: Family<EntryStatement> = {
  add: {
    keywords: { add: parseAdd },
    print: ({ entry, label }) => ["add", ...printEntry(entry.read()), label && `= ${label}`],
    resolve(statement, resolution) {
      const { label, span } = statement;
      const entry = statement.entry.read();
      const table = findTable(entry.table, resolution);
      if (label !== undefined) resolution.labels.set(label, table.name);
      const key = resolveKey(entry, table, resolution);
      const effect = resolveAction(entry.action, table, "entry", resolution);
      const operation = {
        kind: "insertEntry",
        table: table.name,
        key,
        effect,
        origin: locationOf(span),
      } as const;
      resolution.steps.push({ kind: "control", operation, label, span });
    },
  },
  setDefault: {
    keywords: { setdefault: parseSetDefault },
    print: ({ table, action }) => ["setdefault", printName(table.text), printCall(action)],
    resolve({ table: name, action, span }, resolution) {
      const table = findTable(name, resolution);
      const effect = resolveAction(action, table, "default", resolution);
      const operation = { kind: "setDefault", table: table.name, effect, origin: locationOf(span) } as const;
      resolution.steps.push({ kind: "control", operation, span });
    },
  },
  removeAll: {
    keywords: { remove: parseRemove },
    print: () => ["remove", "all"],
    resolve({ span }, { labels, steps }) {
      labels.clear();
      steps.push({ kind: "control", operation: { kind: "clearAllTables" }, span });
    },
  },
};
