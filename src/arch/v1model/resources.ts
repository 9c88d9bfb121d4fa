import { present } from "../../base/invariant.js";
import type { ExternInstance, Program, Table } from "../../ir/program.js";
import type {
  CounterSpec,
  Extent,
  MeterSpec,
  ProfileSpec,
  RegisterSpec,
  Resources,
} from "../../ir/resources.js";
import { widthOf } from "../../ir/types.js";
import {
  constantOf,
  instancesOf,
  memberSetting,
  namedLike,
  numberSetting,
  ownerOf,
  settingOf,
  tablesUsing,
} from "../settings.js";
import { algorithmOf, type Hashes } from "./hashes.js";

const PORT_WIDTH = 9;

/** A direct counter or meter that no table names has no cells, and so no extent. */
function extentOf(program: Program, instance: ExternInstance): Extent | undefined {
  if (!instance.typeName.startsWith("direct_")) return { size: numberSetting(instance, "size") };
  const table = ownerOf(program, instance);
  return table && { table };
}

function counterSpec(program: Program, instance: ExternInstance): CounterSpec[] {
  const extent = extentOf(program, instance);
  const type = memberSetting(instance, "type");
  const unit = type === "packets" || type === "bytes" ? type : "both";
  return extent ? [{ ...namedLike(instance), extent, unit }] : [];
}

function meterSpec(program: Program, instance: ExternInstance): MeterSpec[] {
  const extent = extentOf(program, instance);
  const unit = memberSetting(instance, "type") === "bytes" ? "bytes" : "packets";
  return extent ? [{ ...namedLike(instance), extent, unit }] : [];
}

function registerSpec(instance: ExternInstance): RegisterSpec {
  const width = widthOf(present(instance.typeArguments[0]));
  return { ...namedLike(instance), size: numberSetting(instance, "size"), width };
}

function profileSpec(program: Program, instance: ExternInstance): ProfileSpec {
  const tables = tablesUsing(program, instance);
  const profile = { ...namedLike(instance), size: numberSetting(instance, "size"), tables };
  if (instance.typeName === "action_profile") return profile;
  const algorithm = algorithmOf(settingOf(instance, "algorithm"));
  return { ...profile, selector: { algorithm, outputWidth: numberSetting(instance, "outputWidth") } };
}

function hasTimeouts(table: Table): boolean {
  const setting = table.properties.get("support_timeout");
  return setting?.kind === "value" && constantOf(setting.value, "'support_timeout'") !== 0n;
}

export function findResources(program: Program, hashes: Hashes): Resources {
  for (const table of program.tables) {
    instancesOf(table, "counters", ["direct_counter"]);
    instancesOf(table, "meters", ["direct_meter"]);
    instancesOf(table, "implementation", ["action_profile", "action_selector"]);
  }
  const ofType = (...names: string[]) => program.externs.filter(({ typeName }) => names.includes(typeName));
  return {
    counters: ofType("counter", "direct_counter").flatMap((instance) => counterSpec(program, instance)),
    meters: ofType("meter", "direct_meter").flatMap((instance) => meterSpec(program, instance)),
    registers: ofType("register").map(registerSpec),
    profiles: ofType("action_profile", "action_selector").map((instance) => profileSpec(program, instance)),
    hashes: [...new Map([...hashes.values()].map((spec) => [spec.name, spec])).values()],
    tableOptions: new Map(program.tables.map((table) => [table, { hasTimeouts: hasTimeouts(table) }])),
    portWidth: PORT_WIDTH,
  };
}
