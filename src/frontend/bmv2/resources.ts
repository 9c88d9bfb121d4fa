import { refuse } from "../../base/diagnostics.js";
import type { ExternInstance, Named, ValueSet } from "../../ir/program.js";
import { HASH_ALGORITHMS, type HashAlgorithm } from "../../ir/resources.js";
import { bits } from "../../ir/types.js";
import { externInstance } from "../shared/build.js";
import type { Positions } from "./document.js";
import { byId, byName, Registry } from "./registry.js";
import type { Config } from "./schema.js";

const HASH_SYNONYMS = new Map([
  ["cksum16", "csum16"],
  ["bmv2_hash", "xxh64"],
]);

export function algorithmOf(json: { readonly algo: string }, positions: Positions): HashAlgorithm {
  const name = HASH_SYNONYMS.get(json.algo) ?? json.algo;
  return (
    HASH_ALGORITHMS.find((known) => known === name) ??
    refuse(
      positions.inJson(json, "algo"),
      `simple_switch has no hash algorithm '${name}'`,
      `these are: ${HASH_ALGORITHMS.join(", ")}`,
    )
  );
}

export function namedAs(json: { readonly name: string }, positions: Positions): Named {
  return { name: json.name, annotations: [], span: positions.spanOf(json) };
}

export interface ExternArray<Json> {
  readonly json: Json;
  readonly instance: ExternInstance;
}

function arrays<Json extends { readonly name: string }>(
  positions: Positions,
  kind: string,
  items: readonly Json[],
  instantiate: (json: Json, named: Named) => ExternInstance,
): Registry<ExternArray<Json>> {
  const registry = new Registry<ExternArray<Json>>(positions, kind);
  for (const json of items) {
    registry.add(json.name, { json, instance: instantiate(json, namedAs(json, positions)) }, [json, "name"]);
  }
  return registry;
}

function readValueSets(config: Config, positions: Positions): Registry<ValueSet> {
  const sets = new Registry<ValueSet>(positions, "value set");
  for (const json of config.parse_vsets) {
    const fields = [{ name: "value", width: json.compressed_bitwidth, matchKind: "exact" as const }];
    sets.add(json.name, { ...namedAs(json, positions), fields, size: json.max_size }, [json, "name"]);
  }
  return sets;
}

/** What primitives, parsers and tables refer to, besides headers and actions. */
export function readResources(config: Config, positions: Positions) {
  const [foreign] = config.extern_instances;
  if (foreign) {
    refuse(
      positions.inJson(foreign, "type"),
      `simple_switch has no extern type '${foreign.type}', so '${foreign.name}' cannot run`,
    );
  }
  return {
    counters: arrays(positions, "counter array", config.counter_arrays, ({ is_direct, size }, named) =>
      externInstance(named, is_direct ? "direct_counter" : "counter", { size, type: "packets_and_bytes" }),
    ),
    meters: arrays(positions, "meter array", config.meter_arrays, ({ is_direct, size, type }, named) =>
      externInstance(named, is_direct ? "direct_meter" : "meter", { size, type }),
    ),
    registers: arrays(positions, "register array", config.register_arrays, ({ size, bitwidth }, named) =>
      externInstance(named, "register", { size }, [bits(bitwidth)]),
    ),
    valueSets: readValueSets(config, positions),
    calculations: byName(positions, "calculation", config.calculations),
    fieldLists: byId(positions, "field list", config.field_lists),
    learnLists: byId(positions, "learn list", config.learn_lists),
  };
}

export type Resources = ReturnType<typeof readResources>;
export type Register = ExternArray<Config["register_arrays"][number]>;
