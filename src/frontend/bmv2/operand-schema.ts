import * as v from "valibot";

export type FieldName = [header: string, field: string];

export interface Operation {
  op: string;
  left?: Operand | null;
  /** A plain number is the position of a field or of a union's member. */
  right?: Operand | number | null;
  cond?: Operand;
}

const NAMED_TYPES = [
  ...(["header", "header_stack", "header_union", "header_union_stack", "regular", "stack"] as const),
  ...(["calculation", "counter_array", "meter_array", "register_array", "extern", "string"] as const),
];

/** The format's "type value object". */
export type Operand =
  | { type: (typeof NAMED_TYPES)[number]; value: string }
  | { type: "hexstr"; value: string; bitwidth?: number }
  | { type: "bool"; value: boolean }
  | { type: "field" | "stack_field" | "union_stack"; value: FieldName }
  | { type: "union_stack_field"; value: [stack: string, member: string, field: string] }
  | { type: "lookahead"; value: [offset: number, width: number] }
  | { type: "runtime_data" | "local"; value: number }
  | { type: "register"; value: [array: string, index: Operand] }
  | { type: "parameters_vector"; value: Operand[] }
  | { type: "expression"; value: Operand | Operation }
  | { type: "payload" };

/** No field, register or shift may need more bits than this. */
export const MAX_WIDTH = 2 ** 19;

export function hasKey(value: unknown, key: string): boolean {
  return typeof value === "object" && value !== null && key in value;
}

function upTo(limit: number) {
  const message = `a whole number from 0 to ${limit}`;
  return v.pipe(v.number(message), v.integer(message), v.minValue(0, message), v.maxValue(limit, message));
}

/** The pieces of which the format's objects are made. */
export function basicSchemas() {
  const count = upTo(2 ** 32 - 1);
  const width = upTo(MAX_WIDTH);
  const hex = v.pipe(v.string(), v.regex(/^-?(0[xX])?[\da-fA-F]+$/, "a hexadecimal number"));
  const fieldName = v.strictTuple([v.string(), v.string()]);
  const inner: v.GenericSchema<unknown, Operand> = v.lazy(() => operand);
  const operation = v.object({
    op: v.string(),
    left: v.nullish(inner),
    right: v.nullish(v.lazy((input) => (typeof input === "number" ? count : inner))),
    cond: v.optional(inner),
  });
  // The commonest come first, since they are tried in turn.
  const operand: v.GenericSchema<unknown, Operand> = v.variant("type", [
    v.object({
      type: v.literal("expression"),
      value: v.lazy((input) => (hasKey(input, "op") ? operation : inner)),
    }),
    v.object({ type: v.literal("hexstr"), value: hex, bitwidth: v.optional(width) }),
    v.object({ type: v.picklist(["field", "stack_field", "union_stack"]), value: fieldName }),
    v.object({ type: v.picklist(NAMED_TYPES), value: v.string() }),
    v.object({ type: v.picklist(["runtime_data", "local"]), value: count }),
    v.object({ type: v.literal("bool"), value: v.boolean() }),
    v.object({ type: v.literal("lookahead"), value: v.strictTuple([width, width]) }),
    v.object({
      type: v.literal("union_stack_field"),
      value: v.strictTuple([v.string(), v.string(), v.string()]),
    }),
    v.object({ type: v.literal("register"), value: v.strictTuple([v.string(), inner]) }),
    v.object({ type: v.literal("parameters_vector"), value: listOf(inner) }),
    v.object({ type: v.literal("payload") }),
  ]);
  const sourceInfo = v.object({
    filename: v.nullish(v.string()),
    line: v.nullish(count),
    column: v.nullish(count),
    source_fragment: v.nullish(v.string()),
  });
  const sourced = { source_info: v.nullish(sourceInfo) };
  const named = { name: v.string(), ...sourced };
  const primitive = v.object({ op: v.string(), parameters: listOf(operand), ...sourced });
  return { count, width, hex, fieldName, operand, sourced, named, primitive };
}

function isEmptyObject(input: unknown): boolean {
  return typeof input === "object" && input !== null && Object.keys(input).length === 0;
}

/** A list that may be left out. p4c writes some empty lists as `{}`, and BMv2 finds no items in that either. */
export function listOf<Item extends v.GenericSchema>(item: Item) {
  const items = v.array(item);
  const none = v.pipe(
    v.unknown(),
    v.transform((): v.InferOutput<typeof items> => []),
  );
  return v.nullish(
    v.lazy((input) => (isEmptyObject(input) ? none : items)),
    () => [],
  );
}

export function parseHex(text: string): bigint {
  const magnitude = BigInt(`0x${text.replace(/^-?(0x)?/i, "")}`);
  return text.startsWith("-") ? -magnitude : magnitude;
}
