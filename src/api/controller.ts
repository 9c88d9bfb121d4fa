import { refuse, Refusal } from "../base/diagnostics.js";
import { impossible, present } from "../base/invariant.js";
import { Catalog, parseIndex } from "../control/catalog.js";
import { parseValue, valueField } from "../control/literals.js";
import type { ControlOperation, ControlReply, MeterRate } from "../control/operations.js";
import { replicasOf } from "../control/replicas.js";
import type { Replica } from "../ir/replication.js";
import type { Extent, Schema } from "../ir/resources.js";
import { rethrowAt } from "../script/problems.js";
import type { Step } from "../script/test-case.js";
import type { Switch } from "../target/target.js";
import { guarded } from "./boundary.js";
import { actionOf, keyOf, publicEntry, textOf, wholeNumber } from "./entries.js";
import { groupIdOf, innerReplicas, publicReplicas, sessionIdOf } from "./replicas.js";
import { stepsOf } from "./snippets.js";
import type * as api from "./types.js";

const MICROSECONDS_PER_SECOND = 1e6;
const COUNT = valueField("count", 64);
const SET_UP_KINDS: ReadonlySet<Step["kind"]> = new Set(["control", "print", "advance", "wait"]);

function meterRate(perSecond: number, burst: number): MeterRate {
  if (!(perSecond >= 0 && Number.isFinite(perSecond) && Number.isSafeInteger(burst) && burst >= 0)) {
    throw new Refusal("a meter needs two rates and two whole bursts, none of them negative");
  }
  return { unitsPerMicrosecond: perSecond / MICROSECONDS_PER_SECOND, burst };
}

/** Dividing and multiplying by a million does not quite give a number back. */
function perSecond({ unitsPerMicrosecond }: MeterRate): number {
  return Number((unitsPerMicrosecond * MICROSECONDS_PER_SECOND).toPrecision(15));
}

/** The library's dialect of the control operations. It serves any target's switch. */
export class NamedController implements api.Controller {
  protected readonly catalog: Catalog;

  constructor(
    protected readonly schema: Schema,
    protected readonly device: Switch,
  ) {
    this.catalog = new Catalog(schema);
  }

  addEntry(name: string, entry: api.Entry): Promise<void> {
    return this.change(() => {
      const table = this.catalog.tables.find(name);
      const effect = actionOf(table, entry, "entry");
      return { kind: "insertEntry", table: table.name, key: keyOf(table, entry), effect };
    });
  }

  modifyEntry(name: string, entry: api.Entry): Promise<void> {
    return this.change(() => {
      const table = this.catalog.tables.find(name);
      const effect = actionOf(table, entry, "entry");
      return { kind: "modifyEntry", table: table.name, entry: keyOf(table, entry), effect };
    });
  }

  deleteEntry(name: string, key: api.EntryKey): Promise<void> {
    return this.change(() => {
      const table = this.catalog.tables.find(name);
      return { kind: "deleteEntry", table: table.name, entry: keyOf(table, key) };
    });
  }

  readEntries(name: string): Promise<api.StoredEntry[]> {
    return guarded(async () => {
      const table = this.catalog.tables.find(name);
      const { entries } = await this.ask({ kind: "readEntries", table: table.name }, "entries");
      return entries.map((entry) => publicEntry(table, entry));
    });
  }

  clearTable(name: string): Promise<void> {
    return this.change(() => ({ kind: "clearTable", table: this.catalog.tables.find(name).name }));
  }

  setDefault(name: string, call: api.ActionCall): Promise<void> {
    return this.change(() => {
      const table = this.catalog.tables.find(name);
      return { kind: "setDefault", table: table.name, effect: actionOf(table, call, "default") };
    });
  }

  resetDefault(name: string): Promise<void> {
    return this.change(() => ({ kind: "resetDefault", table: this.catalog.tables.find(name).name }));
  }

  readRegister(written: string, cell: number): Promise<bigint> {
    return guarded(async () => {
      const { name, size } = this.catalog.registers.find(written);
      const index = parseIndex(textOf(cell), { size });
      const { values } = await this.ask({ kind: "readRegister", name, index }, "values");
      return present(values[0]);
    });
  }

  writeRegister(written: string, cell: number | "all", value: api.Value): Promise<void> {
    return this.change(() => {
      const { name, size, width } = this.catalog.registers.find(written);
      const index = cell === "all" ? undefined : parseIndex(textOf(cell), { size });
      return {
        kind: "writeRegister",
        name,
        index,
        value: parseValue(textOf(value), valueField(name, width)),
      };
    });
  }

  readCounter(written: string, cell: api.Cell): Promise<api.Counts> {
    return guarded(async () => {
      const { name, extent } = this.catalog.counters.find(written);
      const index = await this.indexOf(name, extent, cell);
      const { packets, bytes } = await this.ask({ kind: "readCounter", name, index }, "counter");
      return { packets, bytes };
    });
  }

  writeCounter(written: string, cell: api.Cell | "all", counts: Partial<api.Counts>): Promise<void> {
    return guarded(async () => {
      const { name, extent } = this.catalog.counters.find(written);
      const index = cell === "all" ? undefined : await this.indexOf(name, extent, cell);
      const packets = parseValue(textOf(counts.packets ?? 0), COUNT);
      const bytes = parseValue(textOf(counts.bytes ?? 0), COUNT);
      await this.device.apply({ kind: "writeCounter", name, index, packets, bytes });
    });
  }

  readMeter(written: string, cell: api.Cell): Promise<api.MeterRates | undefined> {
    return guarded(async () => {
      const { name, extent } = this.catalog.meters.find(written);
      const index = await this.indexOf(name, extent, cell);
      const [committed, peak] = (await this.ask({ kind: "readMeter", name, index }, "meter")).rates;
      if (committed === undefined || peak === undefined) return undefined;
      return {
        committedRate: perSecond(committed),
        committedBurst: committed.burst,
        peakRate: perSecond(peak),
        peakBurst: peak.burst,
      };
    });
  }

  writeMeter(written: string, cell: api.Cell | "all", given: api.MeterRates): Promise<void> {
    return guarded(async () => {
      const { name, extent } = this.catalog.meters.find(written);
      const index = cell === "all" ? undefined : await this.indexOf(name, extent, cell);
      const committed = meterRate(given.committedRate, given.committedBurst);
      const rates = [committed, meterRate(given.peakRate, given.peakBurst)];
      await this.device.apply({ kind: "setMeter", name, index, rates });
    });
  }

  resetMeter(written: string, cell: api.Cell): Promise<void> {
    return guarded(async () => {
      const { name, extent } = this.catalog.meters.find(written);
      const index = await this.indexOf(name, extent, cell);
      await this.device.apply({ kind: "setMeter", name, index, rates: [] });
    });
  }

  setMulticastGroup(id: number, given: readonly (number | api.Replica)[]): Promise<void> {
    return this.change(() => ({
      kind: "setMulticastGroup",
      group: groupIdOf(id),
      replicas: innerReplicas(given, this.catalog),
    }));
  }

  readMulticastGroup(id: number): Promise<api.Replica[]> {
    return guarded(async () => {
      const replicas = await this.replicasOfGroup(groupIdOf(id));
      if (replicas === undefined) throw new Refusal(`there is no multicast group ${id}`);
      return publicReplicas(replicas);
    });
  }

  async deleteMulticastGroup(id: number): Promise<void> {
    await this.readMulticastGroup(id);
    await this.change(() => ({ kind: "setMulticastGroup", group: groupIdOf(id), replicas: undefined }));
  }

  setCloneSession(
    id: number,
    given: readonly (number | api.Replica)[],
    options: Partial<Omit<api.CloneSession, "replicas">> = {},
  ): Promise<void> {
    return this.change(() => {
      const session = {
        replicas: innerReplicas(given, this.catalog),
        classOfService: wholeNumber(options.classOfService ?? 0, "class of service", 0xff),
        maxLength: wholeNumber(options.maxLength ?? 0, "length", 2 ** 31 - 1) || undefined,
      };
      return { kind: "setCloneSession", id: sessionIdOf(id), session };
    });
  }

  readCloneSession(id: number): Promise<api.CloneSession> {
    return guarded(async () => {
      const { session } = await this.ask({ kind: "readCloneSession", id: sessionIdOf(id) }, "cloneSession");
      const { port, group, classOfService = 0, maxLength = 0 } = session;
      const replicas = [...(session.replicas ?? [])];
      if (port !== undefined) replicas.push({ port, rid: 0 });
      if (group !== undefined) replicas.push(...((await this.replicasOfGroup(group)) ?? []));
      return { replicas: publicReplicas(replicas), classOfService, maxLength };
    });
  }

  deleteCloneSession(id: number): Promise<void> {
    return this.change(() => ({ kind: "deleteCloneSession", id: sessionIdOf(id) }));
  }

  execute(statements: string): Promise<string> {
    return guarded(async () => {
      const steps = stepsOf(statements, this.schema);
      const stray = steps.find(({ kind }) => !SET_UP_KINDS.has(kind));
      if (stray !== undefined) {
        refuse(stray.span, "this statement neither sets the switch up nor reads it", "use send, or runTests");
      }
      const printed: string[] = [];
      for (const step of steps) {
        printed.push(...(await this.take(step).catch((error: unknown) => rethrowAt(step.span, error))));
      }
      return printed.join("\n");
    });
  }

  reset(): Promise<void> {
    return this.change(() => ({ kind: "resetState" }));
  }

  protected change(translate: () => ControlOperation): Promise<void> {
    return guarded(async () => void (await this.device.apply(translate())));
  }

  protected async ask<Kind extends ControlReply["kind"]>(operation: ControlOperation, kind: Kind) {
    const reply = await this.device.apply(operation);
    if (reply.kind !== kind) impossible(`'${operation.kind}' was answered with '${reply.kind}'`);
    return reply as Extract<ControlReply, { kind: Kind }>;
  }

  private async take(step: Step): Promise<string[]> {
    if (step.kind === "print") return [step.text];
    if (step.kind === "advance") await this.device.advance(step.microseconds);
    if (step.kind === "wait") await this.device.settle();
    if (step.kind !== "control") return [];
    const reply = await this.device.apply(step.operation);
    return step.show === undefined ? [] : [step.show(reply)];
  }

  private async replicasOfGroup(id: number): Promise<Replica[] | undefined> {
    const { groups } = await this.ask({ kind: "readMulticast" }, "multicast");
    const found = groups.find(({ group }) => group === id);
    return found && replicasOf(found);
  }

  private async indexOf(name: string, extent: Extent, cell: api.Cell): Promise<number> {
    if ("size" in extent) {
      if (typeof cell === "object") throw new Refusal(`'${name}' belongs to no table, so give an index`);
      return parseIndex(textOf(cell), extent);
    }
    const table = this.catalog.tables.find(extent.table.name);
    if (typeof cell !== "object") throw new Refusal(`'${name}' is direct, so give a key of '${table.name}'`);
    const { entries } = await this.ask(
      { kind: "readEntries", table: table.name, entry: keyOf(table, cell) },
      "entries",
    );
    return present(entries[0]).handle;
  }
}
