import { errorAt, InputError, refuse } from "../base/diagnostics.js";
import { watchMemory } from "../base/memory.js";
import type { SourceFile, Span } from "../base/source.js";
import { didYouMean } from "../base/suggest.js";
import { commandNames, isCommand, refusalOfCommand } from "../control/bmv2-cli/commands.js";
import { PARSERS } from "./families.js";
import { Problems } from "./problems.js";
import { Scanner } from "./scanner.js";
import { parseCommand } from "./statements/commands.js";
import type { Statement } from "./syntax.js";

const FIRST_WORD = /[^][^\s#{]*/y;
const MAX_NESTING = 32;

/** The statements whose further lines are passed over after an error. */
const RUNS_ON = /^(?:add|setdefault|remove|property|check_\w+)$/;
/** No statement runs on to a line that starts with one of these. Other keywords may be names there. */
const RESERVED =
  /^(?:packet|expect|add|setdefault|check_counter|remove|advance|wait|no_packet|expect_trace|include|program)$/;

function isReserved(word: string): boolean {
  return RESERVED.test(word) || isCommand(word) || refusalOfCommand(word) !== undefined;
}

function refuseFirstWord(word: string, span: Span): never {
  const refusal = refusalOfCommand(word);
  if (refusal !== undefined) refuse(span, refusal.message);
  let hint = didYouMean(word, [...PARSERS.keys(), ...commandNames()]);
  if (/^\/[/*]/.test(word)) hint = "comments start with '#'";
  else if (/^[0-9a-f*]+$/i.test(word)) hint ??= "a packet's data must stand on one line";
  else if (/^[\w.]+\(/.test(word)) hint ??= "a packet must stand on one line; 'const' can shorten it";
  return refuse(span, `unknown statement '${word.slice(0, 40)}'`, hint);
}

class Parser {
  private readonly scanner: Scanner;
  /** The first lines of the blocks that are open. */
  private readonly open: Span[] = [];

  constructor(private readonly source: SourceFile) {
    this.scanner = new Scanner(source, isReserved);
  }

  /** Reads to the end of the open block, or of the file. */
  parseInto(statements: Statement[], problems: Problems): void {
    const { scanner } = this;
    while (scanner.skipToText()) {
      watchMemory(this.source.path);
      const word = scanner.peek(FIRST_WORD) ?? "";
      const keyword = word.toLowerCase();
      if (isCommand(keyword)) statements.push(parseCommand(scanner, keyword));
      else if (word !== "}") this.parseStatement(word, statements, problems);
      else if (this.parseBlockEnd(problems)) return;
    }
    const unclosed = this.open.at(-1);
    if (unclosed !== undefined) refuse(unclosed, "this block is never closed", "end it with a line '}'");
  }

  private parseStatement(word: string, statements: Statement[], problems: Problems): void {
    const { scanner } = this;
    const keyword = word.toLowerCase();
    const line = scanner.peekLine();
    const span = scanner.span(line.length);
    let statement: Statement;
    try {
      const parse = PARSERS.get(keyword) ?? refuseFirstWord(word, scanner.span(word.length));
      scanner.advance(word.length);
      statement = parse(scanner, span);
      scanner.expectLineEnd();
    } catch (error) {
      problems.note(error);
      scanner.recover(span, RUNS_ON.test(keyword), (next) => PARSERS.has(next));
      if (line.endsWith("{")) this.parseBlock(span, [], problems);
      return;
    }
    statements.push(statement);
    if (!("body" in statement)) return;
    const own = statement.kind === "test" ? new Problems(statement.errors) : problems;
    this.parseBlock(span, statement.body, own);
  }

  private parseBlock(span: Span, body: Statement[], problems: Problems): void {
    if (this.open.push(span) > MAX_NESTING) refuse(span, `blocks are nested more than ${MAX_NESTING} deep`);
    this.parseInto(body, problems);
    this.open.pop();
  }

  /** Reads a line that starts with `}`, and tells whether there was a block to end. */
  private parseBlockEnd(problems: Problems): boolean {
    const { scanner } = this;
    const span = scanner.span(1);
    if (this.open.length === 0) problems.note(new InputError([errorAt(span, "this '}' closes no block")]));
    scanner.advance(1);
    problems.attempt(() => scanner.expectLineEnd());
    scanner.skipLine();
    return this.open.length > 0;
  }
}

/** The statements of one file. Those with errors are left out, and noted in `problems` or in their test. */
export function parseStatements(source: SourceFile, problems: Problems): Statement[] {
  const statements: Statement[] = [];
  problems.attempt(() => new Parser(source).parseInto(statements, problems));
  return statements;
}
