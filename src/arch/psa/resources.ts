import { present } from "../../base/invariant.js";
import type { ExternInstance, Program } from "../../ir/program.js";
import type { Extent, ProfileSpec, RegisterSpec, Resources } from "../../ir/resources.js";
import { widthOf } from "../../ir/types.js";
import {
  memberSetting,
  namedLike,
  numberSetting,
  ownerOf,
  patternOf,
  settingOf,
  tablesUsing,
} from "../settings.js";
import { algorithmOf } from "./hashes.js";
import { optionsOf } from "./table-properties.js";

const PORT_WIDTH = 32;

function registerSpec(instance: ExternInstance): RegisterSpec {
  const hasInitial = instance.settings.has("initial_value");
  return {
    ...namedLike(instance),
    size: numberSetting(instance, "size"),
    width: widthOf(present(instance.typeArguments[0])),
    initial: hasInitial ? patternOf(settingOf(instance, "initial_value"), "'initial_value'") : undefined,
  };
}

function profileSpec(program: Program, instance: ExternInstance): ProfileSpec {
  const isSelector = instance.typeName === "ActionSelector";
  return {
    ...namedLike(instance),
    size: numberSetting(instance, "size"),
    tables: tablesUsing(program, instance),
    selector: isSelector
      ? { algorithm: algorithmOf(instance), outputWidth: numberSetting(instance, "outputWidth") }
      : undefined,
  };
}

function unitOf(instance: ExternInstance): "packets" | "bytes" {
  return memberSetting(instance, "type") === "BYTES" ? "bytes" : "packets";
}

export function findResources(program: Program): Resources {
  const ofType = (...names: string[]) => program.externs.filter(({ typeName }) => names.includes(typeName));
  // A direct one that no table names has no cells.
  const withExtents = (typeName: string, sizeName: string): [ExternInstance, Extent][] =>
    ofType(typeName, `Direct${typeName}`).flatMap((instance): [ExternInstance, Extent][] => {
      if (instance.typeName === typeName) return [[instance, { size: numberSetting(instance, sizeName) }]];
      const table = ownerOf(program, instance);
      return table ? [[instance, { table }]] : [];
    });
  return {
    counters: withExtents("Counter", "n_counters").map(([instance, extent]) => {
      const countsBoth = memberSetting(instance, "type") === "PACKETS_AND_BYTES";
      return { ...namedLike(instance), extent, unit: countsBoth ? "both" : unitOf(instance) };
    }),
    meters: withExtents("Meter", "n_meters").map(([instance, extent]) => {
      return { ...namedLike(instance), extent, unit: unitOf(instance) };
    }),
    registers: ofType("Register").map(registerSpec),
    profiles: ofType("ActionProfile", "ActionSelector").map((instance) => profileSpec(program, instance)),
    hashes: ofType("Hash", "Checksum").map((instance) => ({
      ...namedLike(instance),
      algorithm: algorithmOf(instance),
    })),
    tableOptions: new Map(program.tables.map((table) => [table, optionsOf(table)])),
    portWidth: PORT_WIDTH,
  };
}
