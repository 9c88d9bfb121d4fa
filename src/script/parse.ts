import { refuse } from "../base/diagnostics.js";
import type { SourceFile, Span } from "../base/source.js";
import { didYouMean } from "../base/suggest.js";
import { commandNames, isCommand, refusalOfCommand } from "../control/bmv2-cli/commands.js";
import { parseDuration } from "./duration.js";
import { parseAdd, parseCheckCounter, parseSetDefault } from "./parse-entry.js";
import { parseExpect, parsePacket } from "./parse-packet.js";
import { interpret, type Problems } from "./problems.js";
import { Scanner, unquoted } from "./scanner.js";
import type { Statement, Word } from "./syntax.js";

const FIRST_WORD = /[^][^\s#]*/y;
const PATH = /"[^"\n]+"|[^\s#"]+/y;
const DURATION = /[^\s#]+(?:[ \t]+[a-z]+)?/iy;
const ALL = /all\b/iy;
/** A line that starts with a digit can be no statement. */
const MORE_NUMBERS = /\d(?:[^\n#]*[^\s#])?/y;
/** The families of commands that p4c's grammar has, where a statement may run on. */
const RUNS_ON = /^(?:mc|mirroring|register|counter|meter)_/;

function readPath(scanner: Scanner): Word {
  return unquoted(scanner.expectOnLine(PATH, "a file's name"));
}

function parseAdvance(scanner: Scanner, span: Span): Statement {
  const duration = scanner.expectOnLine(DURATION, "a duration, such as 500ms");
  return { kind: "advance", microseconds: interpret(duration, parseDuration), span };
}

function parseRemove(scanner: Scanner, span: Span): Statement {
  scanner.expect(ALL, "'all'", "to remove one entry, use table_delete");
  return { kind: "removeAll", span };
}

/** Each parser starts after its keyword. */
const PARSERS = new Map<string, (scanner: Scanner, span: Span) => Statement>([
  ["packet", parsePacket],
  ["expect", parseExpect],
  ["add", parseAdd],
  ["setdefault", parseSetDefault],
  ["check_counter", parseCheckCounter],
  ["remove", parseRemove],
  ["advance", parseAdvance],
  ["wait", (_, span) => ({ kind: "wait", span })],
  ["no_packet", (_, span) => ({ kind: "noPacket", span })],
  ["expect_trace", (scanner, span) => ({ kind: "expectTrace", path: readPath(scanner), span })],
  ["include", (scanner, span) => ({ kind: "include", path: readPath(scanner), span })],
  ["program", (scanner, span) => ({ kind: "program", path: readPath(scanner), span })],
]);

function isKeyword(word: string): boolean {
  return PARSERS.has(word) || isCommand(word) || refusalOfCommand(word) !== undefined;
}

/** The command's text keeps its layout, so that a place in it is a place in the file. */
function parseCommand(scanner: Scanner, keyword: string): Statement {
  let text = scanner.peekCommand();
  const span = scanner.span(text.length);
  let { line } = span;
  scanner.advance(text.length);
  while (RUNS_ON.test(keyword)) {
    const more = scanner.accept(MORE_NUMBERS);
    if (more === undefined) break;
    text += "\n".repeat(more.span.line - line) + " ".repeat(more.span.column - 1) + more.text;
    line = more.span.line;
  }
  return { kind: "command", text, span };
}

function refuseFirstWord(word: string, span: Span): never {
  const refusal = refusalOfCommand(word);
  if (refusal !== undefined) refuse(span, refusal.message);
  let hint = didYouMean(word, [...PARSERS.keys(), ...commandNames()]);
  if (/^\/[/*]/.test(word)) hint = "comments start with '#'";
  else if (/^[0-9a-f*]+$/i.test(word)) hint ??= "a packet's data must stand on one line";
  return refuse(span, `unknown statement '${word.slice(0, 40)}'`, hint);
}

/** The statements of one file. Those with errors are left out, and noted in `problems`. */
export function parseStatements(source: SourceFile, problems: Problems): Statement[] {
  const scanner = new Scanner(source, isKeyword);
  const statements: Statement[] = [];
  while (scanner.skipToText()) {
    const word = scanner.peek(FIRST_WORD) ?? "";
    const keyword = word.toLowerCase();
    if (isCommand(keyword)) {
      statements.push(parseCommand(scanner, keyword));
      continue;
    }
    const span = scanner.span(scanner.peekLine().length);
    try {
      const parse = PARSERS.get(keyword) ?? refuseFirstWord(word, scanner.span(word.length));
      scanner.advance(word.length);
      const statement = parse(scanner, span);
      scanner.expectLineEnd();
      statements.push(statement);
    } catch (error) {
      problems.note(error);
      scanner.recover(span, ["add", "setdefault", "check_counter", "remove"].includes(keyword));
    }
  }
  return statements;
}
