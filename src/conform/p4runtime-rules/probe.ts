import { isDeepStrictEqual } from "node:util";
import type { TableEntry } from "../../p4runtime/generated/entities_pb.js";
import type { WriteRequest_Atomicity } from "../../p4runtime/generated/service_pb.js";
import type { CodeName } from "../../p4runtime/status.js";
import { decodeAction } from "../../p4runtime/translate/actions.js";
import type { Binding } from "../../p4runtime/translate/binding.js";
import { decodeKey } from "../../p4runtime/translate/matches.js";
import { updateOf, type EntityInit, type Session, type Verb } from "../../target/p4runtime/client/session.js";
import { ControllerStream } from "../../target/p4runtime/client/stream.js";
import { demand, demandCode } from "./rule.js";
import { isWritable, lacking, samplesOf, type Sample } from "./samples.js";

export function asEntity(value: TableEntry): EntityInit {
  return { case: "tableEntry", value };
}

/** What a rule works with: the device's primary, and samples of the program. */
export class Probe {
  readonly samples: readonly Sample[];

  constructor(
    readonly session: Session,
    readonly binding: Binding,
  ) {
    this.samples = samplesOf(binding);
  }

  /** An id that no device is likely to have. */
  get otherDeviceId(): bigint {
    return this.session.deviceId + 0x7fff_0000n;
  }

  sample(what = "table that takes entries", fits: (sample: Sample) => boolean = () => true): Sample {
    return this.samples.find((sample) => isWritable(sample) && fits(sample)) ?? lacking(what);
  }

  sampleWithArguments(): Sample {
    return this.sample("table whose action has parameters", ({ action }) => action.params.length > 0);
  }

  batch(
    updates: readonly (readonly [Verb, EntityInit])[],
    atomicity?: WriteRequest_Atomicity,
  ): Promise<void> {
    const { channel, identity } = this.session;
    return channel.write({
      ...identity,
      atomicity,
      updates: updates.map(([verb, entity]) => updateOf(verb, entity)),
    });
  }

  /** Demands that one update gets one of these codes. */
  write(what: string, verb: Verb, entity: EntityInit | TableEntry, ...wanted: CodeName[]): Promise<void> {
    return demandCode(
      what,
      this.batch([[verb, "case" in entity ? entity : asEntity(entity as TableEntry)]]),
      ...wanted,
    );
  }

  insert(entry: TableEntry): Promise<void> {
    return this.write("inserting a valid entry", "INSERT", entry, "OK");
  }

  refuseInsert(what: string, entry: TableEntry): Promise<void> {
    return this.write(`inserting ${what}`, "INSERT", entry, "INVALID_ARGUMENT");
  }

  entriesOf({ table }: Sample): Promise<TableEntry[]> {
    return this.session.read({ case: "tableEntry", value: { tableId: table.id } });
  }

  /** Values are compared, and not how they are spelled. */
  demandSame(
    { table }: Sample,
    found: readonly TableEntry[],
    wanted: readonly TableEntry[],
    when: string,
  ): void {
    const meaningOf = (entry: TableEntry) => {
      const { action, isDefaultAction, metadata } = entry;
      const use = isDefaultAction ? "default" : "entry";
      return {
        key: isDefaultAction ? undefined : decodeKey(table, entry),
        action: action?.type.case === "action" ? decodeAction(table, action.type.value, use) : undefined,
        metadata: [...metadata],
      };
    };
    demand(
      found.length === wanted.length,
      `${when}, a read of '${table.name}' must give ${wanted.length} entries, but gives ${found.length}`,
    );
    const meanings = found.map(meaningOf);
    const areThere = wanted
      .map(meaningOf)
      .every((one) => meanings.some((other) => isDeepStrictEqual(one, other)));
    demand(areThere, `${when}, a read of '${table.name}' gives another key, action or metadata than it must`);
  }

  async demandEntries(sample: Sample, wanted: readonly TableEntry[], when: string): Promise<void> {
    this.demandSame(sample, await this.entriesOf(sample), wanted, when);
  }

  /** Lends a second controller's stream. */
  async withRival(use: (stream: ControllerStream) => Promise<void>): Promise<void> {
    const stream = new ControllerStream(this.session.channel);
    try {
      await use(stream);
    } finally {
      await stream.close();
    }
  }
}
