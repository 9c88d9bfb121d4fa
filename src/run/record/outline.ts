import type { SourceFile, Span } from "../../base/source.js";
import { parseStatements } from "../../script/parse.js";
import { Problems } from "../../script/problems.js";
import { readScript } from "../../script/read-script.js";
import type { Statement } from "../../script/syntax.js";
import type { TestCase } from "../../script/test-case.js";
import { pathOf } from "../../script/words.js";
import type { EditableText } from "./editable-text.js";

/** The lines of a statement that stands directly in a test or in the set-up, and runs once. */
export interface Stretch {
  readonly statement: Statement;
  readonly first: number;
  readonly last: number;
}

/** Where the statements of a file stand. */
export class Outline {
  private readonly setUp: Stretch[] = [];
  /** By the line on which each test begins. */
  private readonly tests = new Map<number, Stretch[]>();

  constructor(
    private readonly source: SourceFile,
    private readonly text: EditableText,
  ) {
    for (const statement of parseStatements(source, new Problems())) {
      if (statement.kind !== "test") this.setUp.push(this.stretchOf(statement));
      else
        this.tests.set(
          statement.span.line,
          statement.body.map((inner) => this.stretchOf(inner)),
        );
    }
  }

  isOwn(span: Span): boolean {
    return span.source.path === this.source.path;
  }

  /**
   * Finds the statement that a step of `test` comes from: itself, the block around it, or the `include` that
   * brought it. Nothing, if the test itself stands in an included file.
   */
  locator(test: TestCase): (span: Span) => Stretch | undefined {
    const own = test.span && this.isOwn(test.span) ? this.tests.get(test.span.line) : [];
    const stretches = [...this.setUp, ...(own ?? [])];
    const byLine = new Map<number, Stretch>();
    const byFile = new Map<string, Stretch>();
    for (const stretch of stretches) {
      for (let line = stretch.first; line <= stretch.last; line++) byLine.set(line, stretch);
      for (const file of includedBy(stretch.statement)) if (!byFile.has(file)) byFile.set(file, stretch);
    }
    return (span) => (this.isOwn(span) ? byLine.get(span.line) : byFile.get(span.source.path));
  }

  private stretchOf(statement: Statement): Stretch {
    const first = statement.span.line;
    if (!("body" in statement)) return { statement, first, last: first };
    const lastInside = statement.body.at(-1);
    let last = (lastInside === undefined ? first : this.stretchOf(lastInside).last) + 1;
    while (last < this.text.lineCount && !this.text.textOf(last).trimStart().startsWith("}")) last++;
    return { statement, first, last };
  }
}

function includedBy(statement: Statement): readonly string[] {
  if (statement.kind === "include") return readScript(pathOf(statement.path)).files;
  return "body" in statement ? statement.body.flatMap(includedBy) : [];
}
