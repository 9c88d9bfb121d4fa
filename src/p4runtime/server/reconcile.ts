// Carries the forwarding state over to a new pipeline.
import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { EntitySchema, type Entity } from "../generated/entities_pb.js";
import { Update_Type } from "../generated/service_pb.js";
import { invalid, statusOf } from "../status.js";
import type { Binding } from "../translate/binding.js";
import type { Device } from "./device.js";
import { Journal } from "./journal.js";

type Query = MessageInitShape<typeof EntitySchema>["entity"];

function readAll(device: Device, entity: Query): Iterable<Entity> {
  return device.read(create(EntitySchema, { entity }));
}

/** What each id stands for. */
function meaningsOf({ p4info }: Binding): Map<string, string> {
  const meanings = new Map<string, string>();
  const { tables, actions, actionProfiles, valueSets, digests } = p4info;
  for (const object of [...tables, ...actions, ...actionProfiles, ...valueSets, ...digests]) {
    const { id = 0, name = "" } = object.preamble ?? {};
    meanings.set(`${id}`, name);
    const parts = [
      ...("matchFields" in object ? object.matchFields : []),
      ...("params" in object ? object.params : []),
    ];
    for (const part of parts) meanings.set(`${id}.${part.id}`, `${part.name} of ${name}`);
  }
  return meanings;
}

function requireStableIds(from: Device, to: Device): void {
  const newer = meaningsOf(to.binding);
  for (const [id, meaning] of meaningsOf(from.binding)) {
    if ((newer.get(id) ?? meaning) !== meaning)
      invalid(`the id of '${meaning}' now stands for '${newer.get(id)}'`);
  }
}

/** Const entries belong to the program, and the new one brings its own. */
function isConst({ entity }: Entity): boolean {
  return entity.case === "tableEntry" && entity.value.isConst;
}

/** The direct counters and meters of default entries, where both programs have them. */
function* defaultCells(from: Device, to: Device): Generator<Entity> {
  for (const old of from.binding.tables.all) {
    const table = to.binding.tables.find(old.id);
    if (table === undefined) continue;
    const value = { tableEntry: { tableId: old.id, isDefaultAction: true } };
    if (from.binding.directCounterOf(old) && to.binding.directCounterOf(table))
      yield* readAll(from, { case: "directCounterEntry", value });
    if (from.binding.directMeterOf(old) && to.binding.directMeterOf(table))
      yield* readAll(from, { case: "directMeterEntry", value });
  }
}

function* updatesFor(from: Device, to: Device): Generator<[Update_Type, Entity]> {
  const { INSERT, MODIFY, DELETE } = Update_Type;
  for (const { id } of from.binding.tables.all.filter(({ spec }) => spec.entries.length > 0)) {
    if (to.binding.tables.find(id) === undefined) continue;
    // The old table's initial entries are among what is carried over, as the controller left them.
    for (const entity of readAll(to, { case: "tableEntry", value: { tableId: id } })) yield [DELETE, entity];
  }
  const inserted: Query[] = [
    { case: "actionProfileMember", value: {} },
    { case: "actionProfileGroup", value: {} },
    { case: "tableEntry", value: { counterData: {}, meterConfig: {} } },
    { case: "packetReplicationEngineEntry", value: {} },
    { case: "digestEntry", value: {} },
  ];
  for (const query of inserted) for (const entity of readAll(from, query)) yield [INSERT, entity];
  for (const tableId of from.changedDefaults()) {
    for (const entity of readAll(from, { case: "tableEntry", value: { tableId, isDefaultAction: true } }))
      yield [MODIFY, entity];
  }
  for (const entity of defaultCells(from, to)) yield [MODIFY, entity];
  for (const found of readAll(from, { case: "valueSetEntry", value: {} })) {
    if (found.entity.case === "valueSetEntry" && found.entity.value.members.length > 0) yield [MODIFY, found];
  }
}

/** Arrays go by name, and one that the new program lacks goes with the old one. */
function arrayMoves(from: Device, to: Device): (() => void)[] {
  const moves: (() => void)[] = [];
  const move = (name: string, fits: boolean, step: () => void) => {
    if (!fits) invalid(`'${name}' has become smaller, or of another type`);
    moves.push(step);
  };
  for (const { name, info } of to.binding.counters.all) {
    const old = from.binding.counters.named(name)?.info;
    if (old)
      move(name, old.size <= info.size, () => to.state.counter(name).takeOver(from.state.counter(name)));
  }
  for (const { name, info, spec } of to.binding.meters.all) {
    const old = from.binding.meters.named(name);
    if (old === undefined) continue;
    const fits = old.info.size <= info.size && old.spec.unit === spec.unit;
    move(name, fits, () => to.state.meter(name).takeOver(from.state.meter(name)));
  }
  for (const { name, spec } of to.binding.registers.all) {
    const old = from.binding.registers.named(name)?.spec;
    if (old === undefined) continue;
    const fits = old.size <= spec.size && old.width === spec.width;
    move(name, fits, () => to.state.register(name).takeOver(from.state.register(name)));
  }
  return moves;
}

/** Fills `to`, which is new. If that fails with INVALID_ARGUMENT, `from` is as it was. */
export function reconcile(from: Device, to: Device): void {
  try {
    requireStableIds(from, to);
    const moves = arrayMoves(from, to);
    const journal = new Journal();
    to.keepTime();
    for (const [type, entity] of updatesFor(from, to)) {
      if (!isConst(entity)) to.write({ type, entity }, journal);
      journal.commit();
    }
    for (const move of moves) move();
  } catch (error) {
    invalid(`the forwarding state does not fit the new pipeline: ${statusOf(error).message}`);
  }
}
