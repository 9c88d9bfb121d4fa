import { warningAt, type Diagnostic } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Direction } from "../../ir/expressions.js";
import type { Parser, Program, Routine, Table } from "../../ir/program.js";
import type { Block } from "../../ir/statements.js";
import { bits, BOOL, VOID } from "../../ir/types.js";
import { member, temporary, use, word } from "../shared/build.js";
import { lowerActions, usesPrimitive } from "./actions.js";
import { lowerCalculation, lowerChecksums, lowerFields, sendDigests } from "./calculations.js";
import type { Positions } from "./document.js";
import { ErrorCodes } from "./error-codes.js";
import { integerOf } from "./integers.js";
import { lowerStates, requireWholeBytes } from "./parser.js";
import { isWrapper, lowerPipeline } from "./pipelines.js";
import { lowerPrimitive } from "./primitives.js";
import { byName } from "./registry.js";
import { readResources } from "./resources.js";
import type { Config } from "./schema.js";
import { fail, scopeAt, type Context } from "./scope.js";
import { Storage } from "./storage.js";
import { lowerProfiles, lowerTable, type LoweredTable } from "./tables.js";
import { fieldNamed, store } from "./values.js";

function createContext(config: Config, positions: Positions): Context {
  const span = positions.spanOf(config);
  return {
    config,
    positions,
    resources: readResources(config, positions),
    storage: new Storage(config, positions),
    errors: new ErrorCodes(config, positions),
    aliases: new Map(config.field_aliases),
    exited: temporary(BOOL, span),
    digest: temporary(bits(32), span),
  };
}

/** Follows the references that nothing may use. */
function checkDeclarations(context: Context): void {
  const { config } = context;
  const scope = scopeAt(context, config);
  for (const name of [...context.aliases.values(), ...config.force_arith]) fieldNamed(scope, name);
  for (const json of config.calculations) lowerCalculation(scope, json.name, [json]);
  for (const { elements } of config.field_lists) lowerFields(scope, elements);
  const tables = byName(
    context.positions,
    "table",
    config.pipelines.flatMap((pipeline) => pipeline.tables),
  );
  for (const json of config.counter_arrays) {
    if (json.is_direct && json.binding) tables.get(json.binding, [json, "binding"]);
  }
}

/** Every block takes the same variables, so that actions need no parameters for them. */
function parametersOf({ storage }: Context, directions: readonly Direction[]) {
  const variables = [storage.headers, storage.metadata, storage.standard];
  return directions.map((direction, index) => ({ variable: present(variables[index]), direction }));
}

function control(context: Context, name: string, json: object, count: number, body: Block): Routine {
  const parameters = parametersOf(context, new Array<Direction>(count).fill("inout"));
  return { kind: "control", name, parameters, returns: VOID, body, span: context.positions.spanOf(json) };
}

/** simple_switch asks for its blocks by name. */
function required<Json extends { name: string }>(
  context: Context,
  list: Json[],
  kind: string,
  name: string,
): Json {
  const found = byName(context.positions, kind, list).find(name);
  return found ?? fail(context, [list], `simple_switch needs a ${kind} named '${name}'`);
}

function lowerParser(context: Context): Parser {
  const json = required(context, context.config.parsers, "parser", "parser");
  const span = context.positions.spanOf(json);
  return {
    kind: "parser",
    name: json.name,
    parameters: parametersOf(context, ["out", "inout", "inout"]),
    body: [{ kind: "declare", variable: context.digest, value: word(0, span), span }],
    states: lowerStates(context, json),
    span,
  };
}

function lowerDeparser(context: Context): Routine {
  const json = required(context, context.config.deparsers, "deparser", "deparser");
  const { span } = scopeAt(context, json);
  const primitives = json.primitives.flatMap((primitive) =>
    lowerPrimitive(scopeAt(context, primitive), primitive),
  );
  const emits = json.order.map((name, index) => {
    const value = context.storage.place("header", name, [json.order, index], span);
    requireWholeBytes(context, context.storage.typeOf(value), [json.order, index]);
    return { kind: "emit", value, span } as const;
  });
  return control(context, json.name, json, 1, [...primitives, ...emits]);
}

/** The pipeline stores an error's index, and the program expects its code. */
function translateParserError(context: Context): Block {
  const { errors, storage } = context;
  const standard = storage.standardFields.find(({ name }) => name === "parser_error");
  if (standard === undefined || errors.codesAreIndexes) return [];
  const scope = scopeAt(context, context.config);
  const place = member(use(storage.standard, scope.span), standard.name);
  const target = { kind: "field", place, field: standard.field } as const;
  return [store(scope, target, errors.codeOf(integerOf(place)), [context.config])];
}

function idleDigests({ positions }: Context, egress: readonly LoweredTable[]): Diagnostic[] {
  const actions = new Set(egress.flatMap(({ listed }) => listed));
  return [...actions]
    .filter((action) => usesPrimitive(action, "generate_digest"))
    .map(({ json }) => warningAt(positions.inJson(json, "name"), "a digest is never sent from egress"));
}

function externsOf({ resources }: Context, tables: readonly Table[]) {
  const arrays = [
    ...resources.counters.values(),
    ...resources.meters.values(),
    ...resources.registers.values(),
  ];
  const settings = tables.flatMap((table) => [...table.properties.values()]);
  const ofTables = settings.flatMap((setting) => (setting.kind === "instances" ? setting.instances : []));
  return [...new Set([...arrays.map(({ instance }) => instance), ...ofTables])];
}

/** Makes a v1model program of a file whose shape has been checked. */
export function lowerProgram(
  config: Config,
  positions: Positions,
): { program: Program; warnings: Diagnostic[] } {
  const context = createContext(config, positions);
  checkDeclarations(context);
  const parser = lowerParser(context);
  const actions = lowerActions(context);
  const profiles = lowerProfiles(context, config.pipelines);
  const pipelines = config.pipelines.map((json) => {
    const tables = json.tables.map((table) => lowerTable(context, table, actions, profiles));
    return { json, tables, body: lowerPipeline(context, json, tables, actions) };
  });
  const pipelineNamed = (name: string) => {
    const json = required(context, config.pipelines, "pipeline", name);
    return present(pipelines.find((pipeline) => pipeline.json === json));
  };
  const ingress = pipelineNamed("ingress");
  const egress = pipelineNamed("egress");
  const ingressBody = [...translateParserError(context), ...ingress.body, ...sendDigests(context)];
  const blocks = new Map<string, Routine | Parser>([
    ["p", parser],
    ["vr", control(context, "verify_checksums", config.checksums, 2, lowerChecksums(context, "verify"))],
    ["ig", control(context, "ingress", ingress.json, 3, ingressBody)],
    ["eg", control(context, "egress", egress.json, 3, egress.body)],
    ["ck", control(context, "update_checksums", config.checksums, 2, lowerChecksums(context, "update"))],
    ["dep", lowerDeparser(context)],
  ]);
  const lowered = pipelines.flatMap((pipeline) => pipeline.tables);
  const tables = lowered.map(({ table }) => table).filter((table) => !isWrapper(table));
  const program = {
    packageName: "V1Switch",
    blocks,
    tables,
    externs: externsOf(context, tables),
    valueSets: context.resources.valueSets.values(),
    errors: context.errors.type.members,
    span: positions.spanOf(config),
  };
  return { program, warnings: idleDigests(context, egress.tables) };
}
