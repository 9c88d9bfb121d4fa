import { readBits, writeBits } from "../../base/bits.js";
import { widthOf } from "../../ir/types.js";
import type { Schema } from "../../ir/resources.js";
import type { BitRange } from "../../packet/layout.js";
import { dissectStep, type Trail } from "../judging/trail.js";
import { copyOf, type Dissection } from "../scenarios/headers.js";
import {
  MOST_PACKET_BYTES,
  withSetting,
  withStep,
  type Packet,
  type Scenario,
  type Setting,
} from "../scenarios/scenario.js";

/** One number in a scenario. It serves for every scenario that differs from that one only in its numbers. */
export interface Gene {
  readonly width: number;
  /** Present if it is a field of one packet. */
  readonly field?: { readonly step: number; readonly offset: number };
  get(scenario: Scenario): bigint;
  /** `value` fits the width. */
  set(scenario: Scenario, value: bigint): Scenario;
}

const LENGTH_BITS = 14;
const RID_BITS = 16;
const PAUSE_BITS = 44;

function packetAt({ steps }: Scenario, index: number): Packet {
  return steps[index] as Packet;
}

function withBytes(scenario: Scenario, index: number, bytes: Uint8Array): Scenario {
  return withStep(scenario, index, { kind: "packet", port: packetAt(scenario, index).port, bytes });
}

/** Checksums that were right stay so. */
export function fieldGene(index: number, field: BitRange, dissection: Dissection): Gene {
  const { offset, width } = field;
  return {
    width,
    field: { step: index, offset },
    get: (scenario) => readBits(packetAt(scenario, index).bytes, offset, width),
    set(scenario, value) {
      const bytes = copyOf(packetAt(scenario, index).bytes);
      writeBits(bytes, offset, width, value);
      dissection.mend(bytes, field);
      return withBytes(scenario, index, bytes);
    },
  };
}

/** One gene for `gene` and the fields of other packets that hold the same value, if there are any. */
export function linkedGene(gene: Gene, all: readonly Gene[], scenario: Scenario): Gene | undefined {
  const { width, field } = gene;
  const value = gene.get(scenario);
  const isAlike = (other: Gene) => other.width === width && other.get(scenario) === value;
  const elsewhere = all.filter((other) => other.field && other.field.step !== field?.step && isAlike(other));
  // Many fields are 0, so only their place can tell which of them belong together.
  const others = elsewhere.filter((other) => value !== 0n || other.field?.offset === field?.offset);
  if (field === undefined || others.length === 0) return undefined;
  return {
    width,
    get: (edited) => gene.get(edited),
    set: (edited, next) => [gene, ...others].reduce((current, one) => one.set(current, next), edited),
  };
}

export function lengthGene(index: number, dissection: Dissection): Gene {
  return {
    width: LENGTH_BITS,
    get: (scenario) => BigInt(packetAt(scenario, index).bytes.length),
    set(scenario, value) {
      const length = Math.min(Math.max(Number(value), 1), MOST_PACKET_BYTES);
      const bytes = copyOf(packetAt(scenario, index).bytes, length);
      dissection.mend(bytes);
      return withBytes(scenario, index, bytes);
    },
  };
}

export function genesOfStep(trail: Trail, index: number, { resources }: Schema): Gene[] {
  if (trail.scenario.steps[index]?.kind === "pause") {
    const pause: Gene = {
      width: PAUSE_BITS,
      get: ({ steps }) => BigInt(steps[index]?.kind === "pause" ? steps[index].microseconds : 0),
      set: (scenario, value) => withStep(scenario, index, { kind: "pause", microseconds: Number(value) }),
    };
    return [pause];
  }
  const dissection = dissectStep(trail, index);
  if (dissection === undefined) return [];
  const port: Gene = {
    width: resources.portWidth,
    get: (scenario) => BigInt(packetAt(scenario, index).port),
    set: (scenario, value) =>
      withStep(scenario, index, { ...packetAt(scenario, index), port: Number(value) }),
  };
  return [
    port,
    ...dissection.fields.map((field) => fieldGene(index, field, dissection)),
    lengthGene(index, dissection),
  ];
}

function argumentGene(index: number, position: number, width: number): Gene {
  return {
    width,
    get({ settings }) {
      const setting = settings[index];
      return setting && "action" in setting ? (setting.action.args[position] ?? 0n) : 0n;
    },
    set(scenario, value) {
      const setting = scenario.settings[index];
      if (setting === undefined || !("action" in setting)) return scenario;
      const action = { ...setting.action, args: setting.action.args.with(position, value) };
      return withSetting(scenario, index, { ...setting, action });
    },
  };
}

type Replicating = Extract<Setting, { kind: "group" | "session" }>;

function replicaGenes(index: number, portWidth: number): Gene[] {
  const at = ({ settings }: Scenario) => settings[index] as Replicating;
  const port: Gene = {
    width: portWidth,
    get(scenario) {
      const setting = at(scenario);
      return BigInt(setting.kind === "group" ? (setting.ports[0] ?? 0) : setting.port);
    },
    set(scenario, value) {
      const setting = at(scenario);
      if (setting.kind === "session")
        return withSetting(scenario, index, { ...setting, port: Number(value) });
      const ports = [...new Set(setting.ports.with(0, Number(value)))];
      return withSetting(scenario, index, { ...setting, ports });
    },
  };
  const rid: Gene = {
    width: RID_BITS,
    get: (scenario) => BigInt(at(scenario).rid ?? 0),
    set: (scenario, value) => withSetting(scenario, index, { ...at(scenario), rid: Number(value) }),
  };
  return [port, rid];
}

/** What actions and replicas are given. Matches are no genes: they follow the packets, by `repair`. */
export function genesOfSettings({ settings }: Scenario, { program, resources }: Schema): Gene[] {
  return settings.flatMap((setting, index) => {
    if (setting.kind === "group" || setting.kind === "session")
      return replicaGenes(index, resources.portWidth);
    if (!("action" in setting)) return [];
    const table = program.tables.find(({ name }) => name === setting.table);
    const data =
      table?.actions.find(({ action }) => action.name === setting.action.action)?.action.data ?? [];
    return data.flatMap(({ variable: { type } }, position) =>
      type.kind === "enum" || widthOf(type) === 0 ? [] : [argumentGene(index, position, widthOf(type))],
    );
  });
}
