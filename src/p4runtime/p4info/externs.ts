// P4Info's action profiles, counters, meters and registers.
import { create } from "@bufbuild/protobuf";
import type { Named, Program, Table } from "../../ir/program.js";
import type { CounterSpec, Extent, MeterSpec, ProfileSpec, RegisterSpec } from "../../ir/resources.js";
import { bits, type Type } from "../../ir/types.js";
import * as pb from "../generated/p4info_pb.js";
import { annotationNamed, numberAnnotation } from "./annotations.js";
import type { Context } from "./tables.js";

const COUNTER_UNITS = {
  bytes: pb.CounterSpec_Unit.BYTES,
  packets: pb.CounterSpec_Unit.PACKETS,
  both: pb.CounterSpec_Unit.BOTH,
};

const METER_UNITS = { bytes: pb.MeterSpec_Unit.BYTES, packets: pb.MeterSpec_Unit.PACKETS };

const SELECTOR_ANNOTATIONS = ["max_group_size", "selector_size_semantics", "max_member_weight"];

/** Which type argument of each extern is that of its index. */
const INDEX_POSITIONS = new Map([
  ["counter", 0],
  ["meter", 0],
  ["register", 1],
  ["Counter", 1],
  ["Meter", 0],
  ["Register", 1],
]);

export function describeProfile(
  { symbols }: Context,
  profile: ProfileSpec,
  visibleTables: readonly Table[],
): pb.ActionProfile {
  const annotations = profile.selector ? profile.annotations : [];
  const semantics = annotationNamed(annotations, "selector_size_semantics")?.text.toLowerCase();
  const maxMemberWeight = numberAnnotation(annotations, "max_member_weight");
  const names = profile.tables.filter((table) => visibleTables.includes(table)).map(({ name }) => name);
  const bounded = semantics?.includes("sum_of_members")
    ? ({ case: "sumOfMembers", value: { maxMemberWeight } } as const)
    : ({ case: "sumOfWeights", value: create(pb.ActionProfile_SumOfWeightsSchema) } as const);
  return create(pb.ActionProfileSchema, {
    preamble: symbols.preamble("profile", profile, SELECTOR_ANNOTATIONS),
    tableIds: names.sort().map((name) => symbols.id("table", name)),
    withSelector: profile.selector !== undefined,
    size: BigInt(profile.size),
    maxGroupSize: numberAnnotation(annotations, "max_group_size"),
    selectorSizeSemantics: semantics === undefined ? undefined : bounded,
    weightsDisallowed: annotationNamed(annotations, "weights_disallowed") !== undefined,
  });
}

function instanceOf(program: Program, { name, span }: Named) {
  return program.externs.find((instance) => instance.name === name && instance.span === span);
}

function indexTypeOf(program: Program, spec: Named): Type | undefined {
  const instance = instanceOf(program, spec);
  const position = INDEX_POSITIONS.get(instance?.typeName ?? "");
  return position === undefined ? undefined : instance?.typeArguments[position];
}

/** The fields that say where a counter's or a meter's cells are. */
function extentOf({ symbols, types }: Context, program: Program, spec: Named & { extent: Extent }) {
  const { extent, span } = spec;
  if ("table" in extent) return { directTableId: symbols.id("table", extent.table.name) };
  return { size: BigInt(extent.size), indexTypeName: types.nameOf(indexTypeOf(program, spec), span) };
}

export function isDirect({ extent }: { readonly extent: Extent }): boolean {
  return "table" in extent;
}

export function describeCounter(context: Context, program: Program, counter: CounterSpec) {
  return {
    preamble: context.symbols.preamble(isDirect(counter) ? "directCounter" : "counter", counter),
    spec: { unit: COUNTER_UNITS[counter.unit] },
    ...extentOf(context, program, counter),
  };
}

function meterTypeOf({ annotations }: MeterSpec): pb.MeterSpec_Type {
  if (annotationNamed(annotations, "single_rate_two_color")) return pb.MeterSpec_Type.SINGLE_RATE_TWO_COLOR;
  if (annotationNamed(annotations, "single_rate_three_color"))
    return pb.MeterSpec_Type.SINGLE_RATE_THREE_COLOR;
  return pb.MeterSpec_Type.TWO_RATE_THREE_COLOR;
}

export function describeMeter(context: Context, program: Program, meter: MeterSpec) {
  return {
    preamble: context.symbols.preamble(isDirect(meter) ? "directMeter" : "meter", meter),
    spec: { unit: METER_UNITS[meter.unit], type: meterTypeOf(meter) },
    ...extentOf(context, program, meter),
  };
}

export function describeRegister(
  { symbols, types }: Context,
  program: Program,
  register: RegisterSpec,
): pb.Register {
  const { span, size, width } = register;
  return create(pb.RegisterSchema, {
    preamble: symbols.preamble("register", register),
    typeSpec: types.spec(instanceOf(program, register)?.typeArguments[0] ?? bits(width), span),
    size: Math.min(size, 2 ** 31 - 1),
    indexTypeName: types.nameOf(indexTypeOf(program, register), span),
  });
}
