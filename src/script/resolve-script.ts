import { refuse, type Diagnostic } from "../base/diagnostics.js";
import { locationOf, type Span } from "../base/source.js";
import { didYouMean } from "../base/suggest.js";
import { Arguments } from "../control/bmv2-cli/arguments.js";
import { translateCommand } from "../control/bmv2-cli/commands.js";
import { Catalog, parseIndex } from "../control/catalog.js";
import { parseValue, valueField } from "../control/literals.js";
import type { CounterSpec, Schema } from "../ir/resources.js";
import { interpret, Problems, rethrowAt } from "./problems.js";
import { pathOf } from "./read-script.js";
import { findTable, resolveAdd, resolveSetDefault } from "./resolve-entry.js";
import type { ActingStatement, Script, StatementOf, Word } from "./syntax.js";
import type { CounterCell, Step, TestCase } from "./test-case.js";

/** Where the word that `args` marks stands in the file. */
function spanOfWord({ text, span }: StatementOf<"command">, args: Arguments): Span {
  const lines = text.slice(0, args.start).split("\n");
  const column = (lines.at(-1)?.length ?? 0) + (lines.length === 1 ? span.column : 1);
  return { source: span.source, line: span.line + lines.length - 1, column, length: args.end - args.start };
}

class Resolver {
  /** The table of the entry that each label names so far. */
  private readonly labels = new Map<string, string>();

  constructor(
    private readonly catalog: Catalog,
    private readonly problems: Problems,
  ) {}

  resolve(statement: ActingStatement): Step {
    const { span } = statement;
    switch (statement.kind) {
      case "command":
        return this.command(statement);
      case "packet":
        return {
          kind: "send",
          port: this.port(statement.port),
          bytes: Buffer.from(statement.digits, "hex"),
          span,
        };
      case "expect":
        return this.expect(statement);
      case "packetCapture":
      case "expectCapture": {
        const kind = statement.kind === "packetCapture" ? "sendCapture" : "expectCapture";
        return { kind, port: this.port(statement.port), path: pathOf(statement.path), span };
      }
      case "add":
        return this.add(statement);
      case "setDefault": {
        const table = findTable(statement.table, this.catalog);
        return { kind: "control", operation: resolveSetDefault(statement, table, this.problems), span };
      }
      case "checkCounter":
        return this.checkCounter(statement);
      case "removeAll":
        this.labels.clear();
        return { kind: "control", operation: { kind: "clearAllTables" }, span };
      case "noPacket":
        return { kind: "expectSilence", span };
      case "expectTrace":
        return { kind: "expectTrace", path: pathOf(statement.path), span };
      case "wait":
      case "advance":
        return statement;
    }
  }

  private port(word: Word): number {
    return interpret(word, (text) => this.catalog.parsePort(text));
  }

  private expect({ port, pattern, span }: StatementOf<"expect">): Step {
    if (pattern.exact && pattern.digits.length % 2 !== 0) {
      this.problems.warn(span, "no packet can match an odd number of hex digits that ends in '$'");
    }
    return { kind: "expect", port: this.port(port), pattern, span };
  }

  private add(statement: StatementOf<"add">): Step {
    const { label, span } = statement;
    const table = findTable(statement.table, this.catalog);
    if (label !== undefined) this.labels.set(label, table.name);
    return { kind: "control", operation: resolveAdd(statement, table, this.problems), label, span };
  }

  private command(statement: StatementOf<"command">): Step {
    const { span } = statement;
    const args = new Arguments(statement.text);
    try {
      const result = translateCommand(args, { catalog: this.catalog, origin: locationOf(span) });
      if (typeof result === "string") return { kind: "print", text: result, span };
      if (result.kind === "resetState") this.labels.clear();
      if (result.kind === "clearTable") this.forgetLabels(result.table);
      if (result.kind !== "query") return { kind: "control", operation: result, span };
      return { kind: "control", operation: result.operation, show: result.show, span };
    } catch (error) {
      return rethrowAt(spanOfWord(statement, args), error);
    }
  }

  /** A label goes with its entry, or it would name whichever entry got the same handle next. */
  private forgetLabels(cleared: string): void {
    for (const [label, table] of this.labels) {
      if (table === cleared) this.labels.delete(label);
    }
  }

  private checkCounter(statement: StatementOf<"checkCounter">): Step {
    const counter = interpret(statement.counter, (name) => this.catalog.counters.find(name));
    const cell = this.counterCell(statement.cell, counter);
    const written = statement.condition;
    const condition = written && {
      ...written,
      value: interpret(written.value, (text) => parseValue(text, valueField(written.unit, 64))),
    };
    return { kind: "checkCounter", counter: counter.name, cell, condition, span: statement.span };
  }

  private counterCell(word: Word, { name, extent }: CounterSpec): CounterCell {
    if (/^\d/.test(word.text)) return { index: interpret(word, (text) => parseIndex(text, extent)) };
    const label = word.text.replace(/^\$/, "");
    const table = this.labels.get(label);
    if (table === undefined) {
      const hint = didYouMean(label, this.labels.keys()) ?? `end an 'add' above with '= ${label}'`;
      refuse(word.span, `no entry has the label '${label}'`, hint);
    }
    if (!("table" in extent))
      refuse(word.span, `counter '${name}' is not a direct counter, so it takes an index`);
    if (extent.table.name !== table) {
      refuse(
        word.span,
        `'${label}' is an entry of '${table}', but '${name}' counts in '${extent.table.name}'`,
      );
    }
    return { label };
  }
}

/** Looks up a script's names in a program and checks its values. Throws an `InputError` with all the errors found. */
export function resolveScript(
  script: Script,
  schema: Schema,
): { tests: TestCase[]; warnings: readonly Diagnostic[] } {
  const problems = new Problems();
  const resolver = new Resolver(new Catalog(schema), problems);
  const steps: Step[] = [];
  for (const statement of script.statements) {
    try {
      steps.push(resolver.resolve(statement));
    } catch (error) {
      problems.note(error);
    }
  }
  problems.throwIfAny();
  return { tests: [{ steps }], warnings: problems.warnings };
}
