import { refuse, type Diagnostic } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type { Direction } from "../../../ir/expressions.js";
import { printExpression } from "../../../ir/print.js";
import type { Parameter, Parser, Program, Routine, Table } from "../../../ir/program.js";
import type { Block } from "../../../ir/statements.js";
import { BOOL, VOID } from "../../../ir/types.js";
import { walk } from "../../../ir/walk.js";
import type * as ast from "../syntax/ast.js";
import { binary, use, when, word } from "../../shared/build.js";
import { callControl, Controls } from "./controls.js";
import { lowerDeparser } from "./deparser.js";
import { errorType, withHandlers } from "./exceptions.js";
import { store } from "./expressions.js";
import { expand, inputsOf, lowerChecksums } from "./field-lists.js";
import { Names } from "./names.js";
import { ParseGraph } from "./parser.js";
import { Problems, refuseEvenIfUnused } from "./problems.js";
import { fieldIn, requireFixed, resolveField, resolveRecord } from "./references.js";
import { Resources } from "./resources.js";
import type { Scope } from "./scope.js";
import { Storage } from "./storage.js";

function createScope({ declarations }: ast.Program, span: Span): Scope {
  const problems = new Problems();
  const names = new Names(declarations, problems);
  const errors = errorType(names);
  const storage = new Storage(names, problems, errors, span);
  // Everything else depends on these, so going on would only report the same errors again.
  problems.stopIfAnyError();
  return {
    names,
    problems,
    storage,
    errors,
    resources: new Resources(names),
    expansions: { count: 0 },
    preserved: new Set(),
  };
}

/** Every block takes the same variables, so that actions and other controls need no parameters for them. */
function parametersOf({ storage }: Scope, ofHeaders: Direction, count: number): Parameter[] {
  const variables = [storage.headers, storage.metadata, storage.standard].slice(0, count);
  return variables.map((variable, index) => ({ variable, direction: index === 0 ? ofHeaders : "inout" }));
}

/** A field that a field list may have preserved is initialized only in a packet that is new. */
function lowerInitializers(scope: Scope): Block {
  const { names, problems, storage } = scope;
  const written = names
    .all("metadata")
    .flatMap(({ name, initializers }) => initializers.map((item) => ({ name, ...item })));
  return problems.each(written, ({ name, field: fieldName, value }) => {
    const { span } = fieldName;
    const field = requireFixed(
      fieldIn(scope, resolveRecord(scope, { kind: "name", ...name }), fieldName, span),
    );
    if (value === 0n) return [];
    problems.warn(
      span,
      "p4c ignores this initial value",
      "set it in the parser, so that every switch agrees",
    );
    const initialize = store(field, { kind: "literal", value, span }, span);
    if (!scope.preserved.has(printExpression(field.place))) return [initialize];
    return [
      when(binary("==", storage.standardField("instance_type", span), word(0, span), BOOL), [initialize]),
    ];
  });
}

/** Runs the control that the parser returned to. After an error, that is the first one that it names. */
function lowerEntry({ entries, entry }: ParseGraph, controls: Controls): Block {
  const [first, ...others] = entries.map((control) => controls.get(control));
  if (first === undefined || others.length === 0) return first?.body ?? [];
  const { span } = first;
  const cases = others.map((routine, index) => ({
    labels: [BigInt(index + 1)],
    body: [callControl(routine, span)],
  }));
  return [{ kind: "switch", value: use(entry, span), cases, otherwise: [callControl(first, span)], span }];
}

function checkStateful(scope: Scope): void {
  const { names, problems } = scope;
  for (const declaration of [...names.all("counter"), ...names.all("meter"), ...names.all("register")]) {
    const { direct, static: owner } = declaration;
    if (direct) problems.attempt(() => names.get("table", direct, refuseEvenIfUnused));
    if (owner) problems.attempt(() => names.get("table", owner));
  }
  for (const { result, preColor } of names.all("meter")) {
    problems.each([result, preColor], (field) => (field ? [resolveField(scope, field)] : []));
  }
}

/** As p4c does, this takes most faults in what nothing uses. They give warnings. */
function checkUnused(scope: Scope, controls: Controls): void {
  const { names, problems } = scope;
  for (const { preColor } of names.all("meter")) {
    if (preColor)
      problems.warn(preColor.span, "'pre_color' has no effect, since BMv2's meters are colour-blind");
  }
  problems.inUnusedCode = true;
  controls.checkUnused();
  checkStateful(scope);
  problems.each(names.all("field list"), (list) => [expand(scope, [list])]);
  problems.each(names.all("field list calculation"), (calculation) => [inputsOf(scope, calculation)]);
}

/** As in p4c, an action profile exists even if no table uses it. */
function findObjects(
  { names, problems, resources }: Scope,
  blocks: Program["blocks"],
): Pick<Program, "tables" | "externs"> {
  const tables: Table[] = [];
  const externs = new Set(
    problems.each(names.all("action profile"), (profile) => [resources.profile(profile)]),
  );
  walk(blocks.values(), {
    table(table) {
      tables.push(table);
      for (const setting of table.properties.values()) {
        if (setting.kind === "instances") setting.instances.forEach((instance) => externs.add(instance));
      }
    },
    expression(call) {
      if (call.kind === "externCall" && call.instance) externs.add(call.instance);
    },
  });
  return { tables, externs: [...externs] };
}

function findStart({ declarations, span }: ast.Program): ast.ParserFunction {
  const start = declarations["parser function"].find(({ name }) => name.text === "start");
  return (
    start ??
    refuse(span, "a P4-14 program needs a parser function 'start'", "add: parser start { return ingress; }")
  );
}

/** Checks a P4-14 program, and makes a v1model program of it. Throws an InputError. */
export function lowerProgram(source: ast.Program): { program: Program; warnings: Diagnostic[] } {
  const start = findStart(source);
  const { span } = start.name;
  const scope = createScope(source, span);
  const { names, problems } = scope;
  const control = (name: string, count: number, body: Block, at = span): Routine => {
    return {
      kind: "control",
      name,
      parameters: parametersOf(scope, "inout", count),
      returns: VOID,
      body,
      span: at,
    };
  };

  const graph = new ParseGraph(scope, start);
  const controls = new Controls(scope);
  const [entry] = graph.entries;
  const verifications = lowerChecksums(scope, source.calculatedFields, "verify");
  const ingress = withHandlers(scope, controls, lowerEntry(graph, controls), verifications.length > 0);
  const egress = names.find("control", "egress");
  const egressBody = egress ? controls.get(egress).body : [];
  const parser: Parser = {
    kind: "parser",
    name: "ParserImpl",
    parameters: parametersOf(scope, "out", 3),
    body: [
      ...(graph.entries.length > 1
        ? [{ kind: "declare", variable: graph.entry, value: word(0, span), span } as const]
        : []),
      ...lowerInitializers(scope),
    ],
    states: graph.states,
    span,
  };
  const emits = problems.attempt(() => lowerDeparser(scope, graph.extracted, source.pragmas)) ?? [];
  const blocks = new Map<string, Routine | Parser>([
    ["p", parser],
    ["vr", control("verifyChecksum", 2, verifications)],
    ["ig", control(entry?.name.text ?? "ingress", 3, ingress, entry?.name.span)],
    ["eg", control("egress", 3, egressBody, egress?.name.span)],
    ["ck", control("computeChecksum", 2, lowerChecksums(scope, source.calculatedFields, "update"))],
    ["dep", control("DeparserImpl", 1, emits)],
  ]);
  checkUnused(scope, controls);
  const objects = findObjects(scope, blocks);
  problems.stopIfAnyError();
  if (entry === undefined)
    refuse(span, "the parser never returns to a control", "end a parser function with: return ingress;");

  const valueSets = [...graph.valueSets.values()];
  const program = {
    packageName: "V1Switch",
    blocks,
    ...objects,
    valueSets,
    errors: scope.errors.members,
    span,
  };
  return { program, warnings: [...source.warnings, ...problems.warnings()] };
}
