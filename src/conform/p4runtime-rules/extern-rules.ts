// Counters, action profiles and the replication engine.
import { create } from "@bufbuild/protobuf";
import { TableActionSchema } from "../../p4runtime/generated/entities_pb.js";
import { CounterSpec_Unit } from "../../p4runtime/generated/p4info_pb.js";
import type { Probe } from "./probe.js";
import { demand, type Rule } from "./rule.js";
import { lacking } from "./samples.js";

function counterOf({ binding }: Probe) {
  const { id: counterId, info } =
    binding.counters.all.find((counter) => counter.info.size > 0n) ?? lacking("counter");
  const cell = (index: bigint) =>
    ({
      case: "counterEntry",
      value: { counterId, index: { index }, data: { packetCount: 5n, byteCount: 5n } },
    }) as const;
  return { counterId, info, cell };
}

function group(multicastGroupId: number, ...instances: number[]) {
  const replicas = instances.map((instance) => ({
    portKind: { case: "egressPort", value: 1 } as const,
    instance,
  }));
  const type = { case: "multicastGroupEntry", value: { multicastGroupId, replicas } } as const;
  return { case: "packetReplicationEngineEntry", value: { type } } as const;
}

export const EXTERN_RULES: readonly Rule[] = [
  {
    name: "an entry cannot name a member that does not exist",
    section: "9.1.2",
    check(probe) {
      const sample =
        probe.samples.find(({ table }) => table.info.implementationId !== 0 && table.fields.length > 0) ??
        lacking("action profile");
      const action = create(TableActionSchema, { type: { case: "actionProfileMemberId", value: 1 } });
      return probe.write(
        "an entry with a missing member",
        "INSERT",
        { ...sample.entry(), action },
        "NOT_FOUND",
      );
    },
  },
  {
    name: "a counter is modified and read",
    section: "9.3.2",
    async check(probe) {
      const { counterId, info, cell } = counterOf(probe);
      await probe.write("modifying a counter", "MODIFY", cell(0n), "OK");
      const [found] = await probe.session.read({
        case: "counterEntry",
        value: { counterId, index: { index: 0n } },
      });
      const count =
        info.spec?.unit === CounterSpec_Unit.BYTES ? found?.data?.byteCount : found?.data?.packetCount;
      demand(count === 5n, `a counter that was set to 5 reads as ${count ?? "nothing"}`);
    },
  },
  {
    name: "a counter cannot be inserted, and its index is checked",
    section: "9.3.2",
    async check(probe) {
      const { info, cell } = counterOf(probe);
      await probe.write("inserting a counter", "INSERT", cell(0n), "INVALID_ARGUMENT");
      await probe.write("a negative index", "MODIFY", cell(-1n), "INVALID_ARGUMENT");
      await probe.write("an index past the end", "MODIFY", cell(info.size + 1n), "OUT_OF_RANGE");
    },
  },
  {
    name: "a multicast group is inserted once, and reads back",
    section: "9.5.1",
    async check(probe) {
      await probe.write("inserting a group", "INSERT", group(1, 1, 2), "OK");
      await probe.write("inserting it again", "INSERT", group(1, 3), "ALREADY_EXISTS");
      const [found] = await probe.session.read(group(1));
      const instances = found?.type.value?.replicas.map(({ instance }) => instance).sort();
      demand(instances?.join() === "1,2", "a group reads back with other replicas than were written");
    },
  },
  {
    name: "a multicast group needs an id, and distinct replicas",
    section: "9.5.1",
    async check(probe) {
      await probe.write("group 0", "INSERT", group(0, 1), "INVALID_ARGUMENT");
      await probe.write("a group with one replica twice", "INSERT", group(1, 1, 1), "INVALID_ARGUMENT");
    },
  },
];
