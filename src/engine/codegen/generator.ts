import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import type { ExpressionOf, Variable } from "../../ir/expressions.js";
import type { Procedure, Table } from "../../ir/program.js";
import type { Schema } from "../../ir/resources.js";
import type { Type } from "../../ir/types.js";
import type { CoveragePoint } from "../coverage.js";
import type { CompileOptions } from "../datapath.js";
import { Layout, slotCount } from "../layout.js";
import type { Machine } from "../runtime/machine.js";
import { CodeWriter } from "./code-writer.js";
import type { Operand, Place } from "./places.js";

const MAX_SLOTS = 4_000_000;

export type ExternCall = ExpressionOf<"externCall">;

/** How an architecture gives meaning to its externs. */
export interface Externs {
  /** Writes the code of a call, and gives its result if it has one. */
  call(gen: Generator, call: ExternCall): Operand | undefined;
  /** Writes what happens between a table's lookup and its action. `entry` holds undefined on a miss. */
  afterLookup?(gen: Generator, table: Table, entry: string): void;
}

export interface GeneratedFunction {
  readonly name: string;
  /** Whether it may set `frame.stopped`, which its callers must then test. */
  readonly mayStop: boolean;
}

/** What is known about the function that is being written. */
export interface Scope {
  mayStop: boolean;
  result?: Place;
  /** The statement that is being written, or the table or state. Absent in the architecture's own code. */
  statement?: Span;
  /** In a trace, the name of the step of the extern call that is being written. */
  externStep?: string;
  loop?: { readonly whole: string; readonly round: string };
  jump?: (label: string, span: Span) => void;
}

/**
 * The state of one compilation. Generated code sees the parts of its `Machine`, the arrays of its memory,
 * `output`, `counts`, the run-time helpers, and whatever is linked.
 */
export class Generator {
  readonly code = new CodeWriter();
  readonly layout = new Layout();
  readonly links: { readonly name: string; readonly make: (machine: Machine) => unknown }[] = [];
  readonly definitions: string[] = [];
  readonly coveragePoints: CoveragePoint[] = [];
  /** How many features of a `Probe` the code marks, besides its coverage points. */
  featureCount = 0;
  scope: Scope = { mayStop: false };

  private readonly places = new Map<Variable, Place>();
  private readonly results = new Map<Procedure, Place>();
  private readonly functions = new Map<object, GeneratedFunction>();
  private readonly linkNames = new Map<unknown, string>();

  constructor(
    readonly schema: Schema,
    readonly externs: Externs,
    readonly options: CompileOptions,
    /** How many calls name each procedure. */
    readonly callCounts: ReadonlyMap<Procedure, number>,
  ) {}

  get watchesHazards(): boolean {
    return this.options.trace || this.options.hazards === true;
  }

  /** Slots that nothing else uses. */
  allocate(type: Type, span: Span, name = ""): Place {
    if (this.layout.size + slotCount(type) > MAX_SLOTS) {
      refuse(span, `the program's variables have more than ${MAX_SLOTS} fields in all`);
    }
    return { type, offset: this.layout.allocate({ name, type }) };
  }

  placeOf(variable: Variable): Place {
    let place = this.places.get(variable);
    if (place === undefined) {
      place = this.allocate(variable.type, variable.span, variable.name);
      this.places.set(variable, place);
    }
    return place;
  }

  /** Makes a variable another name for a place, unless it has a different place already. */
  alias(variable: Variable, place: Place): boolean {
    const existing = this.places.get(variable);
    if (existing !== undefined) return existing.offset === place.offset;
    this.places.set(variable, place);
    return true;
  }

  /** Where a function leaves its result. */
  resultOf(procedure: Procedure): Place | undefined {
    if (procedure.kind !== "function" || procedure.returns.kind === "void") return undefined;
    const place = this.results.get(procedure) ?? this.allocate(procedure.returns, procedure.span);
    this.results.set(procedure, place);
    return place;
  }

  /** A name for an object that is made once for each switch. Links with the same `key` share it. */
  link(make: (machine: Machine) => unknown, key: unknown = make): string {
    let name = this.linkNames.get(key);
    if (name === undefined) {
      name = this.code.name("k");
      this.links.push({ name, make });
      this.linkNames.set(key, name);
    }
    return name;
  }

  /** A name for an object that all switches share. */
  share(value: object): string {
    return this.link(() => value, value);
  }

  /** The function for `key`, which is written on first use. */
  define(key: object, writeBody: () => void): GeneratedFunction {
    let defined = this.functions.get(key);
    if (defined === undefined) {
      const outer = this.scope;
      this.scope = { mayStop: false };
      const name = this.code.name("f");
      const { lines } = this.code.capture(writeBody);
      this.definitions.push(`function ${name}() {\n${lines.join("\n")}\n}`);
      defined = { name, mayStop: this.scope.mayStop };
      this.functions.set(key, defined);
      this.scope = outer;
    }
    return defined;
  }

  /** Leaves this function and all its callers. */
  stop(): void {
    this.scope.mayStop = true;
    this.code.line("frame.stopped = true; return;");
  }

  /** Follows a call, to go on unwinding if the callee stopped. */
  unwindAfter(callee: GeneratedFunction): void {
    if (!callee.mayStop) return;
    this.scope.mayStop = true;
    this.code.line("if (frame.stopped) return;");
  }
}
