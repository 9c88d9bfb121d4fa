import { create } from "@bufbuild/protobuf";
import { present } from "../../../base/invariant.js";
import * as pb from "../../generated/entities_pb.js";
import type { DirectCells } from "../../../engine/tables/entry.js";
import { invalid } from "../../status.js";
import {
  colourCountsOf,
  configOf,
  counterDataOf,
  settingOf,
  writeCounts,
  writeDirectMeter,
} from "./cells.js";
import { requireModify, type DeviceContext, type EntityHandler } from "./entity-handler.js";
import type { Profiles } from "./profiles.js";
import { Table } from "./table.js";

type Resource = "directCounter" | "directMeter";

const RESOURCE_NAMES = { directCounter: "direct counter", directMeter: "direct meter" };

const EVERY_ENTRY = create(pb.TableEntrySchema);

/** Leads entries, and their direct counters and meters, to their tables. */
export class Tables {
  readonly all: readonly Table[];
  private readonly byId: ReadonlyMap<number, Table>;

  readonly entries: EntityHandler<pb.TableEntry> = {
    write: (verb, entry, journal) => this.get(entry.tableId).write(verb, entry, journal),
    read: (request) => this.readEntries(request),
  };

  readonly directCounters: EntityHandler<pb.DirectCounterEntry> = {
    write: (verb, { tableEntry, data }, journal) => {
      requireModify(verb, "a direct counter");
      const { cells } = this.ownerOf("directCounter", tableEntry);
      if (data !== undefined) writeCounts(present(cells.counter), data, journal);
    },
    read: ({ tableEntry }) =>
      this.readDirect("directCounter", tableEntry, (key, { counter }) =>
        create(pb.DirectCounterEntrySchema, {
          tableEntry: key,
          data: counterDataOf(present(counter).read()),
        }),
      ),
  };

  readonly directMeters: EntityHandler<pb.DirectMeterEntry> = {
    write: (verb, { tableEntry, config, counterData }, journal) => {
      requireModify(verb, "a direct meter");
      const { table, cells } = this.ownerOf("directMeter", tableEntry);
      writeDirectMeter(
        present(cells.meter),
        settingOf(config, table.directMeter?.info.spec),
        counterData,
        journal,
      );
    },
    read: ({ tableEntry, counterData }) =>
      this.readDirect("directMeter", tableEntry, (key, { meter }) =>
        create(pb.DirectMeterEntrySchema, {
          tableEntry: key,
          config: configOf(meter?.setting),
          counterData: counterData && colourCountsOf(present(meter).colours),
        }),
      ),
  };

  constructor(
    private readonly context: DeviceContext,
    profiles: Profiles,
  ) {
    this.all = context.binding.tables.all.map((bound) => {
      const { implementationId } = bound.info;
      return new Table(bound, context, implementationId === 0 ? undefined : profiles.get(implementationId));
    });
    this.byId = new Map(this.all.map((table) => [table.bound.id, table]));
  }

  private get(id: number): Table {
    return present(this.byId.get(this.context.binding.tables.get(id).id));
  }

  private select({ tableId, match, priority }: pb.TableEntry): readonly Table[] {
    if (tableId !== 0) return [this.get(tableId)];
    return match.length === 0 && priority === 0
      ? this.all
      : invalid("a read of all tables takes no match and no priority");
  }

  private *readEntries(request: pb.TableEntry): Generator<pb.TableEntry> {
    for (const table of this.select(request)) {
      if (request.tableId !== 0 && request.timeSinceLastHit && !table.hasTimeouts) {
        invalid(`table '${table.bound.name}' has no idle timeouts`);
      }
      yield* table.read(request);
    }
  }

  private ownerOf(resource: Resource, key: pb.TableEntry | undefined) {
    if (key === undefined) invalid(`a ${RESOURCE_NAMES[resource]} needs the entry that it belongs to`);
    const table = this.get(key.tableId);
    this.requireResource(resource, table);
    return { table, cells: table.cellsOf(key) };
  }

  private requireResource(resource: Resource, table: Table): void {
    if (!table[resource]) invalid(`table '${table.bound.name}' has no ${RESOURCE_NAMES[resource]}`);
  }

  private *readDirect<Message>(
    resource: Resource,
    key: pb.TableEntry = EVERY_ENTRY,
    describe: (key: pb.TableEntry, cells: DirectCells) => Message,
  ): Generator<Message> {
    for (const table of this.select(key)) {
      if (key.tableId !== 0) this.requireResource(resource, table);
      if (!table[resource]) continue;
      if (key.isDefaultAction) {
        yield describe(table.keyOf(undefined), table.cellsOf(key));
        continue;
      }
      const entries = key.match.length > 0 ? [table.existing(key)] : table.select(key);
      for (const entry of entries) yield describe(table.keyOf(entry), entry);
    }
  }
}
