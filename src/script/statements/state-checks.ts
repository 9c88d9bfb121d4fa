import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import { didYouMean } from "../../base/suggest.js";
import { parseIndex } from "../../control/catalog.js";
import { parseValue, valueField, type ValueField } from "../../control/literals.js";
import type { CounterSpec } from "../../ir/resources.js";
import { printEntry, readEntry, type EntrySyntax } from "../entry-syntax.js";
import { interpret } from "../problems.js";
import type { Resolution } from "../resolution.js";
import { resolveMatch, resolvePriority, resolveWantedAction } from "../resolve-entry.js";
import type { Scanner } from "../scanner.js";
import type { Family, Located, Word } from "../syntax.js";
import type { Comparison, Condition, CounterCell, Step } from "../test-case.js";
import { CLOSE, OPEN, printName, readName, readValue } from "../words.js";

interface ConditionSyntax {
  readonly comparison: Comparison;
  readonly value: Word;
}

type CounterCondition = ConditionSyntax & { readonly unit: "packets" | "bytes" };

export type StateCheckStatement = Located<
  /** `cell` is an index, or a label with its `$`. */
  | { kind: "checkCounter"; counter: Word; cell: Word; condition?: CounterCondition }
  | { kind: "checkRegister"; register: Word; cell: Word; condition: ConditionSyntax }
  | { kind: "checkEntries"; table: Word; condition: ConditionSyntax }
  | ({ kind: "checkEntry" } & EntrySyntax)
>;

const CELL = /[\w$]+/y;
const UNIT = /(?:packets|bytes)\b/iy;
const COMPARISON = /==|!=|<=|>=|<|>/y;

function readCell(scanner: Scanner, owner: Word, what: string): Word {
  scanner.expect(OPEN, `'(' after '${owner.text}'`);
  const cell = scanner.expect(CELL, what);
  scanner.expect(CLOSE, "')'");
  return cell;
}

function readCondition(scanner: Scanner): ConditionSyntax {
  const comparison = scanner.expect(COMPARISON, "one of == != < <= > >=").text as Comparison;
  return { comparison, value: readValue(scanner) };
}

function readCounterCondition(scanner: Scanner): CounterCondition | undefined {
  const unit = scanner.accept(UNIT);
  if (unit === undefined) {
    const stray = scanner.accept(COMPARISON);
    return stray && refuse(stray.span, `expected 'packets' or 'bytes' before '${stray.text}'`);
  }
  return { unit: unit.text.toLowerCase() as CounterCondition["unit"], ...readCondition(scanner) };
}

function parseCheckCounter(scanner: Scanner, span: Span): StateCheckStatement {
  const counter = readName(scanner, "a counter's name");
  const cell = readCell(scanner, counter, "an index or a $label");
  return { kind: "checkCounter", counter, cell, condition: readCounterCondition(scanner), span };
}

function parseCheckRegister(scanner: Scanner, span: Span): StateCheckStatement {
  const register = readName(scanner, "a register's name");
  const cell = readCell(scanner, register, "an index");
  return { kind: "checkRegister", register, cell, condition: readCondition(scanner), span };
}

function parseCheckEntries(scanner: Scanner, span: Span): StateCheckStatement {
  const table = readName(scanner, "a table's name");
  return { kind: "checkEntries", table, condition: readCondition(scanner), span };
}

function conditionOf(
  { comparison, value }: ConditionSyntax,
  field: ValueField,
  resolution: Resolution,
): Condition {
  return resolution.value(value, (text) => ({
    comparison,
    value: parseValue(text, field),
    inHex: !/^[\d_]+$/.test(text),
  }));
}

function entryCheck(statement: Located<EntrySyntax>, resolution: Resolution): Step {
  const table = interpret(statement.table, (name) => resolution.file.catalog.tables.find(name).requireKeys());
  if (table.profile !== undefined) {
    const hint = "count them with check_entries, or send a packet and use check_action";
    refuse(statement.table.span, `the entries of '${table.name}' name members and groups, not actions`, hint);
  }
  const action = interpret(statement.action.name, (name) => table.findAction(name, "entry"));
  return {
    kind: "checkEntry",
    table: table.name,
    keys: table.keys.items,
    match: resolveMatch(statement, table, resolution, "check"),
    priority: statement.priority && resolvePriority(statement, table, resolution),
    action: resolveWantedAction(statement.action, action, resolution),
    span: statement.span,
  };
}

function counterCell(word: Word, { name, extent }: CounterSpec, resolution: Resolution): CounterCell {
  const { labels, file } = resolution;
  const label = word.text.replace(/^\$/, "");
  const table = labels.get(label);
  const isConstant = word.text !== label && file.constants.has(label);
  if (isConstant && table !== undefined) refuse(word.span, `'${label}' is both a constant and a label`);
  if (isConstant || /^\d/.test(word.text)) {
    return { index: resolution.value(word, (text) => parseIndex(text, extent)) };
  }
  if (table === undefined) {
    const hint = didYouMean(label, labels.keys()) ?? `end an 'add' above with '= ${label}'`;
    refuse(word.span, `no entry has the label '${label}'`, hint);
  }
  if (!("table" in extent))
    refuse(word.span, `counter '${name}' is not a direct counter, so it takes an index`);
  if (extent.table.name !== table) {
    refuse(word.span, `'${label}' is an entry of '${table}', but '${name}' counts in '${extent.table.name}'`);
  }
  return { label };
}

export const STATE_CHECKS: Family<StateCheckStatement> = {
  checkCounter: {
    keywords: { check_counter: parseCheckCounter },
    print: ({ counter, cell, condition }) => [
      "check_counter",
      `${printName(counter.text)}(${cell.text})`,
      condition?.unit,
      condition?.comparison,
      condition?.value.text,
    ],
    resolve(statement, resolution) {
      const counter = interpret(statement.counter, (name) => resolution.file.catalog.counters.find(name));
      const cell = counterCell(statement.cell, counter, resolution);
      const written = statement.condition;
      const condition = written && {
        unit: written.unit,
        ...conditionOf(written, valueField(written.unit, 64), resolution),
      };
      resolution.steps.push({
        kind: "checkCounter",
        counter: counter.name,
        cell,
        condition,
        span: statement.span,
      });
    },
  },
  checkRegister: {
    keywords: { check_register: parseCheckRegister },
    print: ({ register, cell, condition }) => [
      "check_register",
      `${printName(register.text)}(${cell.text})`,
      condition.comparison,
      condition.value.text,
    ],
    resolve(statement, resolution) {
      const register = interpret(statement.register, (name) => resolution.file.catalog.registers.find(name));
      resolution.steps.push({
        kind: "checkRegister",
        register: register.name,
        index: resolution.value(statement.cell, (text) => parseIndex(text, register)),
        condition: conditionOf(statement.condition, valueField(register.name, register.width), resolution),
        span: statement.span,
      });
    },
  },
  checkEntries: {
    keywords: { check_entries: parseCheckEntries },
    print: ({ table, condition }) => [
      "check_entries",
      printName(table.text),
      condition.comparison,
      condition.value.text,
    ],
    resolve(statement, resolution) {
      const table = interpret(statement.table, (name) => resolution.file.catalog.tables.find(name)).name;
      const condition = conditionOf(statement.condition, valueField("entries", 64), resolution);
      resolution.steps.push({ kind: "checkEntries", table, condition, span: statement.span });
    },
  },
  checkEntry: {
    keywords: { check_entry: (scanner, span) => ({ kind: "checkEntry", ...readEntry(scanner), span }) },
    print: (statement) => ["check_entry", ...printEntry(statement)],
    resolve: (statement, resolution) => void resolution.steps.push(entryCheck(statement, resolution)),
  },
};
