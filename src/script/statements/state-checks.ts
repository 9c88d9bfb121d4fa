import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import { didYouMean } from "../../base/suggest.js";
import { parseIndex } from "../../control/catalog.js";
import { parseValue, valueField } from "../../control/literals.js";
import type { CounterSpec } from "../../ir/resources.js";
import { interpret } from "../problems.js";
import type { Resolution } from "../resolution.js";
import type { Scanner } from "../scanner.js";
import type { Family, Located, Word } from "../syntax.js";
import type { Comparison, CounterCell } from "../test-case.js";
import { CLOSE, OPEN, printName, readName, readValue } from "../words.js";

interface ConditionSyntax {
  readonly comparison: Comparison;
  readonly value: Word;
}

type CounterCondition = ConditionSyntax & { readonly unit: "packets" | "bytes" };

export type StateCheckStatement = Located<
  /** `cell` is an index, or a label with its `$`. */
  { kind: "checkCounter"; counter: Word; cell: Word; condition?: CounterCondition }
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
        ...written,
        value: resolution.value(written.value, (text) => parseValue(text, valueField(written.unit, 64))),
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
};
