import { locationOf, type Span } from "../../base/source.js";
import { Arguments } from "../../control/bmv2-cli/arguments.js";
import { translateCommand } from "../../control/bmv2-cli/commands.js";
import { rethrowAt } from "../problems.js";
import type { Resolution } from "../resolution.js";
import type { Scanner } from "../scanner.js";
import type { Family, Located } from "../syntax.js";
import type { Step } from "../test-case.js";

/** A command of BMv2's CLI, whole and with comments blanked. Files hold millions, so it is split only when used. */
export type CommandStatement = Located<{ kind: "command"; text: string }>;

/** A line that starts with a digit can be no statement. */
const MORE_NUMBERS = /\d(?:[^\n#]*[^\s#])?/y;
/** The families of commands that p4c's grammar has, where a statement may run on. */
const RUNS_ON = /^(?:mc|mirroring|register|counter|meter)_/;

/** The command's text keeps its layout, so that a place in it is a place in the file. */
export function parseCommand(scanner: Scanner, keyword: string): CommandStatement {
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

/** Where the word that `args` marks stands in the file. */
function spanOfWord({ text, span }: CommandStatement, args: Arguments): Span {
  const lines = text.slice(0, args.start).split("\n");
  const column = (lines.at(-1)?.length ?? 0) + (lines.length === 1 ? span.column : 1);
  return { source: span.source, line: span.line + lines.length - 1, column, length: args.end - args.start };
}

/** A label goes with its entry, or it would name whichever entry got the same handle next. */
function forgetLabels(labels: Map<string, string>, cleared: string): void {
  for (const [label, table] of labels) {
    if (table === cleared) labels.delete(label);
  }
}

function stepOf(statement: CommandStatement, { file, labels }: Resolution): Step {
  const { span } = statement;
  const text = file.constants.expandCommand(statement.text, span);
  const args = new Arguments(text);
  try {
    const result = translateCommand(args, { catalog: file.catalog, origin: locationOf(span) });
    if (typeof result === "string") return { kind: "print", text: result, span };
    if (result.kind === "resetState") labels.clear();
    if (result.kind === "clearTable") forgetLabels(labels, result.table);
    if (result.kind !== "query") return { kind: "control", operation: result, span };
    return { kind: "control", operation: result.operation, show: result.show, span };
  } catch (error) {
    // Constants move the words from their places.
    return rethrowAt(text === statement.text ? spanOfWord(statement, args) : span, error);
  }
}

export const COMMANDS: Family<CommandStatement> = {
  command: {
    print: ({ text }) => [text],
    resolve: (statement, resolution) => void resolution.steps.push(stepOf(statement, resolution)),
  },
};
