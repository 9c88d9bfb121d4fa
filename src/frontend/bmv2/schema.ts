import * as v from "valibot";
import { basicSchemas, listOf } from "./operand-schema.js";

// The shape of a BMv2 JSON file. Keys that are not named here are ignored, as BMv2 ignores them.

type Basics = ReturnType<typeof basicSchemas>;

function headerSchemas({ count, width, fieldName, operand, named }: Basics) {
  const flag = v.optional(v.union([v.boolean(), v.picklist([0, 1])]));
  const fieldWidth = v.lazy((input) => (typeof input === "string" ? v.literal("*") : width));
  const headerType = v.object({
    ...named,
    fields: v.array(v.tuple([v.string(), fieldWidth, flag, flag])),
    length_exp: v.nullish(operand),
    max_length: v.nullish(width),
  });
  const ids = v.array(count);
  return {
    header_types: v.array(headerType),
    headers: v.array(
      v.object({ ...named, id: count, header_type: v.string(), metadata: v.optional(v.boolean()) }),
    ),
    header_stacks: listOf(v.object({ ...named, header_type: v.string(), header_ids: ids })),
    header_union_types: listOf(v.object({ ...named, headers: v.array(fieldName) })),
    header_unions: listOf(v.object({ ...named, id: count, union_type: v.string(), header_ids: ids })),
    header_union_stacks: listOf(v.object({ ...named, union_type: v.string(), header_union_ids: ids })),
    field_aliases: listOf(v.strictTuple([v.string(), fieldName])),
    force_arith: listOf(fieldName),
  };
}

function parserSchema({ count, hex, operand, sourced, named, primitive }: Basics) {
  const withOperands = <const Op extends string, const Items extends v.TupleItems>(op: Op, items: Items) =>
    v.object({ op: v.literal(op), parameters: v.strictTuple(items), ...sourced });
  const errorCode = v.lazy((input) => (typeof input === "number" ? count : operand));
  const operation = v.variant("op", [
    withOperands("extract", [operand]),
    withOperands("extract_VL", [operand, operand]),
    withOperands("set", [operand, operand]),
    withOperands("verify", [operand, errorCode]),
    withOperands("shift", [count]),
    withOperands("advance", [operand]),
    withOperands("primitive", [primitive]),
  ]);
  const transition = v.object({
    type: v.optional(v.picklist(["default", "hexstr", "parse_vset"]), "hexstr"),
    value: v.nullish(v.string()),
    mask: v.nullish(hex),
    next_state: v.nullish(v.string()),
  });
  const state = v.object({
    ...named,
    parser_ops: listOf(operation),
    transition_key: listOf(operand),
    transitions: listOf(transition),
  });
  return v.object({ ...named, init_state: v.string(), parse_states: v.array(state) });
}

function entrySchema({ count, hex, sourced }: Basics) {
  const match = v.variant("match_type", [
    v.object({ match_type: v.literal("exact"), key: hex }),
    v.object({ match_type: v.literal("lpm"), key: hex, prefix_length: count }),
    v.object({ match_type: v.literal("ternary"), key: hex, mask: hex }),
    v.object({ match_type: v.literal("range"), start: hex, end: hex }),
    v.object({ match_type: v.literal("valid"), key: v.boolean() }),
  ]);
  return v.object({
    ...sourced,
    match_key: v.array(match),
    action_entry: v.object({ action_id: count, action_data: listOf(hex) }),
    priority: v.nullish(v.pipe(v.number(), v.integer("a whole number")), 0),
  });
}

function pipelineSchema(basics: Basics) {
  const { count, hex, fieldName, operand, named } = basics;
  const next = v.nullish(v.string());
  const selector = v.nullish(v.object({ algo: v.string(), input: v.array(operand) }));
  const keyOptions = { name: v.optional(v.string()), mask: v.nullish(hex) };
  const key = v.variant("match_type", [
    v.object({
      match_type: v.picklist(["exact", "lpm", "ternary", "range"]),
      target: fieldName,
      ...keyOptions,
    }),
    v.object({ match_type: v.literal("valid"), target: v.string(), ...keyOptions }),
  ]);
  const defaultEntry = v.object({
    action_id: count,
    action_data: listOf(hex),
    action_const: v.optional(v.boolean(), false),
    action_entry_const: v.optional(v.boolean(), false),
  });
  const table = v.object({
    ...named,
    match_type: v.picklist(["exact", "lpm", "ternary", "range"]),
    type: v.picklist(["simple", "indirect", "indirect_ws"]),
    action_profile: v.optional(v.string()),
    // Older files describe the action profile in its table.
    act_prof_name: v.optional(v.string()),
    selector,
    max_size: v.optional(count),
    with_counters: v.nullish(v.boolean()),
    support_timeout: v.nullish(v.boolean()),
    direct_meters: v.nullish(v.string()),
    key: listOf(key),
    actions: listOf(v.string()),
    action_ids: v.optional(v.array(count)),
    // Checked with the graph, since `record` would drop an action that is named "constructor".
    next_tables: v.custom<Readonly<Record<string, unknown>>>(
      (input) => typeof input === "object" && input !== null && !Array.isArray(input),
      "an object",
    ),
    base_default_next: next,
    default_entry: v.optional(defaultEntry),
    entries: v.optional(v.array(entrySchema(basics))),
  });
  return v.object({
    ...named,
    init_table: v.nullable(v.string()),
    action_profiles: listOf(v.object({ ...named, max_size: v.optional(count, 0), selector })),
    tables: listOf(table),
    conditionals: listOf(v.object({ ...named, expression: operand, true_next: next, false_next: next })),
    action_calls: listOf(v.object({ ...named, action_id: count, next_node: next })),
  });
}

function resourceSchemas({ count, width, fieldName, operand, named }: Basics) {
  const array = { ...named, size: v.nullish(count, 0), is_direct: v.optional(v.boolean(), false) };
  const fieldList = v.object({ ...named, id: count, elements: v.array(operand) });
  const meter = v.object({
    ...array,
    type: v.picklist(["packets", "bytes"]),
    rate_count: v.literal(2, "2, since only meters with two rates can run"),
    result_target: v.nullish(fieldName),
  });
  const checksum = v.object({
    ...named,
    target: fieldName,
    type: v.picklist(["generic", "ipv4"]),
    calculation: v.nullish(v.string()),
    verify: v.optional(v.boolean(), true),
    update: v.optional(v.boolean(), true),
    if_cond: v.nullish(operand),
  });
  return {
    counter_arrays: listOf(v.object({ ...array, binding: v.nullish(v.string()) })),
    meter_arrays: listOf(meter),
    register_arrays: listOf(v.object({ ...named, size: count, bitwidth: width })),
    calculations: listOf(v.object({ ...named, algo: v.string(), input: v.array(operand) })),
    checksums: listOf(checksum),
    learn_lists: listOf(fieldList),
    field_lists: listOf(fieldList),
    parse_vsets: listOf(v.object({ ...named, compressed_bitwidth: width, max_size: v.optional(count) })),
    extern_instances: listOf(v.object({ ...named, type: v.string() })),
  };
}

export function configSchema() {
  const basics = basicSchemas();
  const { count, width, named, primitive } = basics;
  const members = listOf(v.strictTuple([v.string(), count]));
  const action = v.object({
    ...named,
    id: count,
    runtime_data: listOf(v.object({ name: v.string(), bitwidth: width })),
    primitives: listOf(primitive),
  });
  return v.object({
    __meta__: v.optional(v.object({ version: v.optional(v.strictTuple([count, count])) })),
    ...headerSchemas(basics),
    ...resourceSchemas(basics),
    errors: members,
    enums: listOf(v.object({ ...named, entries: members })),
    parsers: v.array(parserSchema(basics)),
    deparsers: v.array(v.object({ ...named, order: v.array(v.string()), primitives: listOf(primitive) })),
    actions: listOf(action),
    pipelines: v.array(pipelineSchema(basics)),
  });
}

export type Config = v.InferOutput<ReturnType<typeof configSchema>>;
export type JsonHeaderType = Config["header_types"][number];
export type JsonAction = Config["actions"][number];
export type JsonPrimitive = JsonAction["primitives"][number];
export type JsonParser = Config["parsers"][number];
export type JsonState = JsonParser["parse_states"][number];
export type JsonPipeline = Config["pipelines"][number];
export type JsonTable = JsonPipeline["tables"][number];
export type JsonEntry = NonNullable<JsonTable["entries"]>[number];
