// Small programs in BMv2's JSON format.
import { switchFor } from "../../harness.js";

export type Json = Record<string, unknown>;

export const hex = (value: string): Json => ({ type: "hexstr", value });
export const field = (header: string, name: string): Json => ({ type: "field", value: [header, name] });
export const named = (type: string, value: string): Json => ({ type, value });
export const primitive = (op: string, ...parameters: unknown[]): Json => ({ op, parameters });
export const assign = (target: Json, value: Json): Json => primitive("assign", target, value);

export function operation(op: string, left: Json | null, right: Json | number, cond?: Json): Json {
  return { type: "expression", value: { op, left, right, cond } };
}

export const A = field("d", "a");
export const B = field("d", "b");
/** Signed. */
export const C = field("d", "c");
/** Saturating. */
export const D = field("d", "d");

export interface JsonParts {
  /** What ingress does, unless `ingress` says otherwise. */
  readonly primitives?: readonly Json[];
  /** They get the ids from 1. */
  readonly actions?: readonly Json[];
  readonly states?: readonly Json[];
  readonly ingress?: Json;
  readonly top?: Json;
}

export function state(name: string, operations: readonly Json[], rest: Json = {}): Json {
  return { name, parser_ops: operations, transitions: [{ type: "default", next_state: null }], ...rest };
}

export const EXTRACT_D = primitive("extract", named("regular", "d"));

const STANDARD_FIELDS = [
  ...["ingress_port", "egress_spec", "egress_port"].map((name) => [name, 9]),
  ...["instance_type", "packet_length", "parser_error"].map((name) => [name, 32]),
  ["checksum_error", 1],
];

const DATA_FIELDS = [
  ["a", 8],
  ["b", 8],
  ["c", 8, true],
  ["d", 8, false, true],
];

const VARIABLE_FIELDS = [
  ["size", 8],
  ["rest", "*"],
];

function headers(): Json {
  const length = operation("*", { type: "local", value: 0 }, hex("0x8"));
  const instances = [
    { name: "standard_metadata", header_type: "standard_t", metadata: true },
    { name: "d", header_type: "data_t" },
    ...["s[0]", "s[1]", "u.x", "u.y"].map((name) => ({ name, header_type: "byte_t" })),
    { name: "v", header_type: "variable_t" },
  ];
  return {
    header_types: [
      { name: "standard_t", fields: STANDARD_FIELDS },
      { name: "data_t", fields: DATA_FIELDS },
      { name: "byte_t", fields: [["v", 8]] },
      { name: "variable_t", fields: VARIABLE_FIELDS, length_exp: length, max_length: 3 },
    ],
    headers: instances.map((instance, id) => ({ ...instance, id })),
    header_stacks: [{ name: "s", header_type: "byte_t", header_ids: [2, 3] }],
    header_union_types: [{ name: "either_t", headers: ["x", "y"].map((name) => [name, "byte_t"]) }],
    header_unions: [{ name: "u", id: 0, union_type: "either_t", header_ids: [4, 5] }],
  };
}

/** By default a packet starts with the header `d` of four bytes, `a` to `d`, and leaves port 0. */
export function jsonProgram(parts: JsonParts): string {
  const actions = [{ name: "body", primitives: parts.primitives }, ...(parts.actions ?? [])];
  const calls = [{ name: "run", action_id: 0, next_node: null }];
  const program = {
    __meta__: { version: [2, 23] },
    ...headers(),
    parsers: [
      { name: "parser", init_state: "start", parse_states: parts.states ?? [state("start", [EXTRACT_D])] },
    ],
    deparsers: [{ name: "deparser", order: ["d", "s[0]", "s[1]", "u.x", "u.y", "v"] }],
    actions: actions.map((action, id) => ({ id, ...action })),
    pipelines: [
      { name: "ingress", init_table: "run", action_calls: calls, ...parts.ingress },
      { name: "egress", init_table: null },
    ],
    ...parts.top,
  };
  return JSON.stringify(program, undefined, 2);
}

export function jsonSwitch(parts: JsonParts) {
  return switchFor(jsonProgram(parts), 0, "program.json");
}

/** A table `t` that matches `d.a` and runs `set_b`, and with which ingress starts. */
export function withTable(matchType: string, table: Json = {}, ingress: Json = {}): JsonParts {
  const setB = {
    name: "set_b",
    runtime_data: [{ name: "value", bitwidth: 8 }],
    primitives: [assign(B, { type: "runtime_data", value: 0 })],
  };
  const whole = {
    name: "t",
    match_type: matchType,
    type: "simple",
    max_size: 4,
    key: [{ match_type: matchType, target: ["d", "a"] }],
    action_ids: [1],
    next_tables: { set_b: null },
    ...table,
  };
  return { actions: [setB], ingress: { init_table: "t", tables: [whole], ...ingress } };
}

export function entry(match: Json, value: string, priority?: number): Json {
  return { match_key: [match], action_entry: { action_id: 1, action_data: [value] }, priority };
}
