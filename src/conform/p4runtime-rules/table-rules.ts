// What becomes of valid entries.
import { create } from "@bufbuild/protobuf";
import { TableEntrySchema } from "../../p4runtime/generated/entities_pb.js";
import { ActionRef_Scope } from "../../p4runtime/generated/p4info_pb.js";
import { WriteRequest_Atomicity as Atomicity } from "../../p4runtime/generated/service_pb.js";
import { codeNamed } from "../../target/p4runtime/client/channel.js";
import { asEntity, type Probe } from "./probe.js";
import { demand, refusalOf, type Rule } from "./rule.js";
import { lacking, type Sample } from "./samples.js";

/** A batch whose first update must fail, and whose second is valid. */
async function mixedBatch(probe: Probe, atomicity: Atomicity) {
  const sample = probe.sample();
  const [old, added] = [sample.entry(0n), sample.entry(1n)];
  await probe.insert(old);
  const refusal = await refusalOf(
    probe.batch(
      [
        ["INSERT", asEntity(old)],
        ["INSERT", asEntity(added)],
      ],
      atomicity,
    ),
  );
  demand(refusal !== undefined, "a batch that inserts an entry again must fail, but the device accepts it");
  return { sample, old, added, refusal };
}

function allOrNone(mode: "ROLLBACK_ON_ERROR" | "DATAPLANE_ATOMIC"): Rule {
  return {
    name: `${mode} leaves nothing of a batch that fails`,
    section: "12.2",
    async check(probe) {
      const sample = probe.sample();
      const [old, added] = [sample.entry(0n), sample.entry(1n)];
      await probe.insert(old);
      const batch = probe.batch(
        [
          ["INSERT", asEntity(added)],
          ["INSERT", asEntity(old)],
        ],
        Atomicity[mode],
      );
      demand((await refusalOf(batch)) !== undefined, "a batch that inserts an entry again must fail");
      await probe.demandEntries(sample, [old], "after the batch has failed");
    },
  };
}

function mayBeDefault({ action }: Sample): boolean {
  return action.scope !== ActionRef_Scope.TABLE_ONLY;
}

function withOpenDefault(probe: Probe): Sample {
  const fits = (sample: Sample) =>
    !sample.table.spec.defaultIsConst && mayBeDefault(sample) && sample.action.params.length > 0;
  return probe.sample("table whose default action can be given arguments", fits);
}

export const TABLE_RULES: readonly Rule[] = [
  {
    name: "an entry reads back as it was written",
    section: "8.2",
    async check(probe) {
      const sample = probe.sample();
      const entries = [sample.entry(0n, 0n), { ...sample.entry(), metadata: Uint8Array.of(0, 7) }];
      for (const entry of entries) await probe.insert(entry);
      await probe.demandEntries(sample, entries, "after two inserts");
    },
  },
  {
    name: "a read by key gives that entry alone",
    section: "9.1.6",
    async check(probe) {
      const sample = probe.sample();
      for (const key of [0n, 1n] as const) await probe.insert(sample.entry(key));
      const found = await probe.session.read({
        case: "tableEntry",
        value: { ...sample.entry(), action: undefined },
      });
      probe.demandSame(sample, found, [sample.entry()], "by one key");
    },
  },
  {
    name: "table id 0 reads every table",
    section: "9.1.6",
    async check(probe) {
      const sample = probe.sample();
      await probe.insert(sample.entry());
      const found = await probe.session.read({ case: "tableEntry", value: {} });
      probe.demandSame(
        sample,
        found.filter(({ tableId }) => tableId === sample.table.id),
        [sample.entry()],
        "with table id 0",
      );
    },
  },
  {
    name: "inserting an entry again gives ALREADY_EXISTS",
    section: "12",
    async check(probe) {
      const sample = probe.sample();
      await probe.insert(sample.entry());
      await probe.write("inserting an entry again", "INSERT", sample.entry(1n, 0n), "ALREADY_EXISTS");
      await probe.demandEntries(sample, [sample.entry()], "after that");
    },
  },
  {
    name: "modifying or deleting a missing entry gives NOT_FOUND",
    section: "12",
    async check(probe) {
      await probe.write("modifying a missing entry", "MODIFY", probe.sample().entry(), "NOT_FOUND");
      await probe.write("deleting a missing entry", "DELETE", probe.sample().entry(), "NOT_FOUND");
    },
  },
  {
    name: "MODIFY replaces the action, and DELETE needs only the key",
    section: "12",
    async check(probe) {
      const sample = probe.sampleWithArguments();
      await probe.insert(sample.entry());
      await probe.write("modifying an entry", "MODIFY", sample.entry(1n, 0n), "OK");
      await probe.demandEntries(sample, [sample.entry(1n, 0n)], "after MODIFY");
      await probe.write("deleting by key", "DELETE", { ...sample.entry(), action: undefined }, "OK");
      await probe.demandEntries(sample, [], "after DELETE");
    },
  },
  {
    name: "the priority is part of the key",
    section: "9.1",
    async check(probe) {
      const sample = probe.sample("table with priorities", ({ table }) => table.hasPriorities);
      const entries = [1, 2].map((priority) => ({ ...sample.entry(), priority }));
      for (const entry of entries) await probe.insert(entry);
      await probe.demandEntries(sample, entries, "after one match was inserted with two priorities");
    },
  },
  {
    name: "the default entry is modified, read and reset",
    section: "9.1.3",
    async check(probe) {
      const sample = withOpenDefault(probe);
      const key = create(TableEntrySchema, { tableId: sample.table.id, isDefaultAction: true });
      const read = () => probe.session.read({ case: "tableEntry", value: key });
      const original = await read();
      for (const entry of [sample.defaultEntry(0n), sample.defaultEntry(1n)]) {
        await probe.write("modifying the default entry", "MODIFY", entry, "OK");
        probe.demandSame(sample, await read(), [entry], "after the default entry was modified");
      }
      await probe.write("resetting the default entry", "MODIFY", key, "OK");
      probe.demandSame(sample, await read(), original, "after the default entry was reset");
    },
  },
  {
    name: "the default entry cannot be inserted or deleted, and has no match",
    section: "9.1.3",
    async check(probe) {
      const sample = withOpenDefault(probe);
      await probe.refuseInsert("the default entry", sample.defaultEntry());
      await probe.write("deleting the default entry", "DELETE", sample.defaultEntry(), "INVALID_ARGUMENT");
      const matching = { ...sample.defaultEntry(), match: sample.entry().match };
      await probe.write("a default entry with a match", "MODIFY", matching, "INVALID_ARGUMENT");
    },
  },
  {
    name: "a const default action cannot be modified",
    section: "9.1.3",
    check(probe) {
      const fits = (sample: Sample) => sample.table.spec.defaultIsConst && mayBeDefault(sample);
      const sample = probe.samples.find(fits) ?? lacking("const default action");
      return probe.write(
        "modifying a const default action",
        "MODIFY",
        sample.defaultEntry(),
        "PERMISSION_DENIED",
      );
    },
  },
  {
    name: "const entries are read, and cannot be changed",
    section: "9.1.4",
    async check(probe) {
      const fits = ({ table: { spec } }: Sample) => spec.entriesAreConst && spec.entries.length > 0;
      const sample = probe.samples.find(fits) ?? lacking("table with const entries");
      const [found, { length }] = [await probe.entriesOf(sample), sample.table.spec.entries];
      const [first] = found;
      demand(
        first !== undefined && found.length === length,
        `a read must give ${length} const entries, but gives ${found.length}`,
      );
      await probe.write("inserting into a const table", "INSERT", sample.entry(), "PERMISSION_DENIED");
      await probe.write(
        "deleting a const entry",
        "DELETE",
        { ...first, isConst: false },
        "PERMISSION_DENIED",
      );
    },
  },
  {
    name: "a batch goes on after an update that fails",
    section: "12.2",
    async check(probe) {
      const { sample, old, added } = await mixedBatch(probe, Atomicity.CONTINUE_ON_ERROR);
      await probe.demandEntries(sample, [old, added], "after a batch with one valid update");
    },
  },
  {
    name: "a batch that fails tells the outcome of each update",
    section: "12.3",
    async check(probe) {
      const { callCode, parts } = (await mixedBatch(probe, Atomicity.CONTINUE_ON_ERROR)).refusal;
      demand(callCode === "UNKNOWN", `the call must end with UNKNOWN, but ends with ${callCode}`);
      const codes = parts.map(({ canonicalCode }) => codeNamed(canonicalCode)).join(", ");
      demand(
        codes === "ALREADY_EXISTS, OK",
        `the details must be ALREADY_EXISTS, OK, but are ${codes || "missing"}`,
      );
    },
  },
  allOrNone("ROLLBACK_ON_ERROR"),
  allOrNone("DATAPLANE_ATOMIC"),
];
