import { refuse } from "../base/diagnostics.js";
import type { Span } from "../base/source.js";
import { unquoted, type Scanner } from "./scanner.js";
import type { ActionSyntax, Binding, CounterCondition, Statement, Word } from "./syntax.js";
import type { Comparison } from "./test-case.js";

/** Dotted words, with indices or slices, any part of which may be quoted. */
const NAME = /(?:[a-z_$.]|"[^"\n]+")(?:[\w$.]|\[\d+(?::\d+)?\]|"[^"\n]+")*/iy;
/** One literal, or two that `&&&`, `/`, `->` or `..` joins. */
const VALUE = /-?[\w*.:]+(?:[ \t]*(?:&&&|\/|->|\.\.|(?<=\.\.))[ \t]*[\w*.:]+)?/y;
const NUMBER = /\d\w*/y;
const LABEL = /\$?[a-z_][\w$]*/iy;
const CELL = /[\w$]+/y;
const UNIT = /(?:packets|bytes)\b/iy;
const COMPARISON = /==|!=|<=|>=|<|>/y;
const COLON = /:/y;
const COMMA = /,/y;
const EQUALS = /=/y;
const OPEN = /\(/y;
const CLOSE = /\)/y;

function readName(scanner: Scanner, what: string): Word {
  return unquoted(scanner.expect(NAME, what));
}

function readValue(scanner: Scanner): Word {
  const { text, span } = scanner.expect(VALUE, "a value");
  return { text: text.replace(/[ \t]/g, ""), span };
}

/** What follows an action's opening parenthesis. */
function readArguments(scanner: Scanner): Binding[] {
  const args: Binding[] = [];
  if (scanner.accept(CLOSE) !== undefined) return args;
  do {
    const name = unquoted(scanner.expect(NAME, "a parameter's name", "arguments are written NAME:VALUE"));
    scanner.expect(COLON, `':' after '${name.text}'`, "arguments are written NAME:VALUE");
    args.push({ name, value: readValue(scanner) });
  } while (scanner.accept(COMMA) !== undefined);
  scanner.expect(CLOSE, "',' or ')'");
  return args;
}

function readLabel(scanner: Scanner): string | undefined {
  if (scanner.accept(EQUALS) === undefined) return undefined;
  return scanner.expect(LABEL, "a label").text.replace(/^\$/, "");
}

export function parseAdd(scanner: Scanner, span: Span): Statement {
  const table = readName(scanner, "a table's name");
  const priority = scanner.accept(NUMBER);
  const keys: Binding[] = [];
  for (;;) {
    const name = readName(scanner, "KEY:VALUE or ACTION(...)");
    if (scanner.accept(COLON) !== undefined) {
      keys.push({ name, value: readValue(scanner) });
      continue;
    }
    scanner.expect(OPEN, `':' or '(' after '${name.text}'`, "an action needs parentheses, even empty ones");
    if (keys.length === 0)
      refuse(name.span, "an entry needs a key", "for a default action, use 'setdefault'");
    const action = { name, args: readArguments(scanner) };
    return { kind: "add", table, priority, keys, action, label: readLabel(scanner), span };
  }
}

export function parseSetDefault(scanner: Scanner, span: Span): Statement {
  const table = readName(scanner, "a table's name");
  const name = readName(scanner, "an action's name");
  scanner.expect(OPEN, `'(' after '${name.text}'`, "an action needs parentheses, even empty ones");
  const action: ActionSyntax = { name, args: readArguments(scanner) };
  return { kind: "setDefault", table, action, span };
}

function readCondition(scanner: Scanner): CounterCondition | undefined {
  const unit = scanner.accept(UNIT);
  if (unit === undefined) {
    const stray = scanner.accept(COMPARISON);
    return stray && refuse(stray.span, `expected 'packets' or 'bytes' before '${stray.text}'`);
  }
  return {
    unit: unit.text.toLowerCase() as CounterCondition["unit"],
    comparison: scanner.expect(COMPARISON, "one of == != < <= > >=").text as Comparison,
    value: scanner.expect(NUMBER, "a number"),
  };
}

export function parseCheckCounter(scanner: Scanner, span: Span): Statement {
  const counter = readName(scanner, "a counter's name");
  scanner.expect(OPEN, `'(' after '${counter.text}'`);
  const cell = scanner.expect(CELL, "an index or a $label");
  scanner.expect(CLOSE, "')'");
  return { kind: "checkCounter", counter, cell, condition: readCondition(scanner), span };
}
