import type { Span } from "../base/source.js";
import type { Statement } from "./families.js";
import type { Resolution } from "./resolution.js";
import type { Scanner } from "./scanner.js";

export type { Statement };

/** A name, a path or a value, without its quotes. What it means depends on the program. */
export interface Word {
  readonly text: string;
  readonly span: Span;
}

/** `name:value`, for a key, an action's parameter or a header's field. */
export interface Binding {
  readonly name: Word;
  readonly value: Word;
}

/** `name(field:value, ...)`: an action, a header or a digest. */
export interface Call {
  readonly name: Word;
  readonly args: readonly Binding[];
}

/** `span` covers the statement's first line. */
export type Located<Shape> = Readonly<Shape & { span: Span }>;

export type StatementOf<Kind extends Statement["kind"]> = Extract<Statement, { readonly kind: Kind }>;

/** How one kind of statement is read, written and given its meaning. */
export interface Form<Own> {
  /** Each parser starts after its keyword. One that gives a `body` has read a `{`, and the body is filled for it. */
  readonly keywords?: Readonly<Record<string, (scanner: Scanner, span: Span) => Statement>>;
  /** The words of the statement's line, without a block's braces. */
  print(statement: Own): (string | undefined)[];
  /** Adds the statement's steps, or throws an `InputError`. */
  resolve(statement: Own, resolution: Resolution): void;
}

/** A form for each kind among some statements. */
export type Family<Statements extends { readonly kind: string }> = {
  readonly [Kind in Statements["kind"]]: Form<Extract<Statements, { readonly kind: Kind }>>;
};

/** A file's statements, with every `include` replaced by what it names. */
export interface Script {
  readonly statements: readonly Statement[];
  /** What the `program` line names, as a path from the working directory. */
  readonly program?: { readonly path: string; readonly span: Span };
  /** The test's file and all that it includes. */
  readonly files: readonly string[];
}

/** Whether one of the statements, or one within their blocks, passes the test. */
export function someStatement(
  statements: readonly Statement[],
  test: (statement: Statement) => boolean,
): boolean {
  return statements.some((one) => test(one) || ("body" in one && someStatement(one.body, test)));
}
