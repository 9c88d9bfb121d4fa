import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type { Expression, Variable } from "../../../ir/expressions.js";
import type { KeySet, ParserState, SelectCase, ValueSet } from "../../../ir/program.js";
import type { Block } from "../../../ir/statements.js";
import { bits, widthOf } from "../../../ir/types.js";
import type * as ast from "../syntax/ast.js";
import { assign, constant, temporary, truth, tuple, use, word } from "../../shared/build.js";
import { lowerSet, raiseUnless } from "./exceptions.js";
import { asBits, lowerValue, typeOf } from "./expressions.js";
import { lowerExtract } from "./extract.js";
import { namedAs } from "./names.js";
import type { Scope } from "./scope.js";
import type { Instance } from "./storage.js";

const DEFAULT_VALUE_SET_SIZE = 4;

/** In P4-14 these are names like any other, but in the IR they end the parser. */
function labelOf({ name }: ast.ParserFunction): string {
  return name.text === "accept" || name.text === "reject" ? `${name.text}'` : name.text;
}

/** A case gives one number for all keys in a row, the first one highest. */
function splitAmong(
  keys: readonly Expression[],
  value: bigint,
  mask: bigint | undefined,
  span: Span,
): KeySet[] {
  let low = keys.reduce((sum, key) => sum + widthOf(key.type), 0);
  return keys.map((key) => {
    low -= widthOf(key.type);
    const part = (whole: bigint) => constant(whole >> BigInt(low), typeOf(key), span);
    if (mask === undefined) return { kind: "value", value: part(value) };
    return mask === 0n ? { kind: "any" } : { kind: "mask", value: part(value), mask: part(mask) };
  });
}

function passingState(name: string, body: Block, next: string, span: Span): ParserState {
  return { name, body, keys: [], cases: [{ match: [], next, span }], span };
}

/** The parser functions as states. */
export class ParseGraph {
  /** The start state comes first. */
  readonly states: ParserState[];
  /** The controls that parser functions return to. */
  readonly entries: ast.Control[];
  /** Holds an index into `entries`, if there are several. */
  readonly entry: Variable;
  readonly extracted = new Map<string, Instance[]>();
  readonly valueSets = new Map<ast.Declaration, ValueSet>();
  private readonly addedStates = new Map<string, ParserState>();

  constructor(
    private readonly scope: Scope,
    start: ast.ParserFunction,
  ) {
    const functions = [start, ...scope.names.all("parser function").filter((other) => other !== start)];
    const destinations = functions.flatMap(({ cases }) => cases.map(({ destination }) => destination));
    this.entries = [...new Set(destinations.flatMap((destination) => this.controlAt(destination) ?? []))];
    this.entry = temporary(bits(32), start.name.span);
    const states = functions.map((declaration) => this.lowerFunction(declaration));
    this.states = [...this.dispatcher(start), ...states, ...this.addedStates.values()];
  }

  private controlAt({ kind, name }: ast.Destination): ast.Control | undefined {
    const { names } = this.scope;
    return kind === "next" && !names.find("parser function", name.text)
      ? names.find("control", name.text)
      : undefined;
  }

  /** As in p4c, the packet's instance type chooses among `start` and the functions with `@pragma packet_entry`. */
  private dispatcher(start: ast.ParserFunction): ParserState[] {
    const { names, storage } = this.scope;
    const marked = names
      .all("parser function")
      .filter(({ pragmas }) => pragmas.some(({ name }) => name === "packet_entry"));
    if (marked.length === 0) return [];
    const { span } = start.name;
    const cases = [labelOf(start), ...marked.map(labelOf).sort()].map((next, index): SelectCase => ({
      match: [{ kind: "value", value: word(index, span) }],
      next,
      span,
    }));
    return [{ name: "$start", body: [], keys: [storage.standardField("instance_type", span)], cases, span }];
  }

  private lowerFunction(declaration: ast.ParserFunction): ParserState {
    const { problems } = this.scope;
    const name = labelOf(declaration);
    const { span } = declaration.name;
    let scope: Scope = { ...this.scope, inParser: true };
    const extracted: Instance[] = [];
    this.extracted.set(declaration.name.text, extracted);
    // A function stops at its first error, since what follows may depend on it through `latest`.
    const state = problems.attempt(() => {
      const body = declaration.body.flatMap((statement) => {
        if (statement.kind === "set") return [lowerSet(scope, statement)];
        const { statements, latest, emitted } = lowerExtract(scope, statement.header, statement.span);
        scope = { ...scope, latest };
        extracted.push(emitted);
        return statements;
      });
      const keys = declaration.keys.map((key) => asBits(lowerValue(scope, key)));
      const cases = problems.each(declaration.cases, (written) => [this.lowerCase(keys, written)]);
      return { name, body, keys, cases, span };
    });
    return state ?? passingState(name, [], "reject", span);
  }

  private lowerCase(
    keys: readonly Expression[],
    { value, mask, destination, span }: ast.ParserCase,
  ): SelectCase {
    const next = this.stateAt(destination);
    if (typeof value === "bigint") return { match: splitAmong(keys, value, mask, span), next, span };
    if (mask !== undefined) refuse(span, "a value set cannot have a mask");
    return { match: [{ kind: "valueSet", valueSet: this.valueSet(value, keys) }], next, span };
  }

  private stateAt(destination: ast.Destination): string {
    const { names } = this.scope;
    const { text, span } = destination.name;
    if (destination.kind === "exception") {
      const raise = raiseUnless(this.scope, truth(false, span), destination.name);
      return this.addState({ name: `parse_error ${text}`, body: [raise], keys: [], cases: [], span });
    }
    const control = this.controlAt(destination);
    if (control && this.entries.length === 1) return "accept";
    if (control) {
      const choose = assign(use(this.entry, span), word(this.entries.indexOf(control), span));
      return this.addState(passingState(`return ${text}`, [choose], "accept", span));
    }
    const next = names.find("parser function", text);
    if (next) return labelOf(next);
    return refuse(
      span,
      `there is no parser function or control '${text}'`,
      names.hintFor(text, ["parser function", "control"]),
    );
  }

  private addState(state: ParserState): string {
    if (!this.addedStates.has(state.name)) this.addedStates.set(state.name, state);
    return state.name;
  }

  /** A value set has the shape of the keys that it is first compared with. */
  private valueSet(name: ast.Name, keys: readonly Expression[]): ValueSet {
    const declaration = this.scope.names.get("value set", name);
    const fields = keys.map(({ type }) => ({
      name: name.text,
      width: widthOf(type),
      matchKind: "exact" as const,
    }));
    const element = (keys.length === 1 ? keys[0] : undefined)?.type ?? tuple(keys, name.span).type;
    const [written] =
      declaration.pragmas.find((pragma) => pragma.name === "parser_value_set_size")?.values ?? [];
    if (typeof written === "string")
      refuse(declaration.name.span, "'parser_value_set_size' must be a number");
    const size = Number(written ?? DEFAULT_VALUE_SET_SIZE);
    const set = this.valueSets.get(declaration) ?? { ...namedAs(declaration), fields, element, size };
    const widths = (shape: ValueSet["fields"]) => shape.map(({ width }) => width).join(" and ");
    if (widths(set.fields) !== widths(fields)) {
      refuse(
        name.span,
        `'${name.text}' is compared with ${widths(fields)} bits here, but with ${widths(set.fields)} elsewhere`,
      );
    }
    this.valueSets.set(declaration, set);
    return set;
  }
}
