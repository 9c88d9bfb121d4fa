// Takes a device back to the state in which its program was loaded, without loading it again.
import type { ControlOperation, ControlReply } from "../../../control/operations.js";
import { Unsupported } from "../../target.js";
import type { Remote } from "./remote.js";

type Apply = (operation: ControlOperation) => Promise<ControlReply>;

async function wipeProfile(profile: string, apply: Apply): Promise<void> {
  const reply = await apply({ kind: "readProfile", profile });
  if (reply.kind !== "profile") return;
  for (const { handle } of reply.groups) await apply({ kind: "deleteGroup", profile, group: handle });
  for (const { handle } of reply.members) await apply({ kind: "deleteMember", profile, member: handle });
}

/** All but multicast groups and clone sessions. Throws `Unsupported` if anything would be left. */
export async function wipe({ session, binding }: Remote, apply: Apply): Promise<void> {
  const { program, resources } = binding.schema;
  const preset = program.tables.find(
    ({ entries, entriesAreConst }) => !entriesAreConst && entries.some(({ isConst }) => !isConst),
  );
  if (preset !== undefined) {
    throw new Unsupported(`only loading the program again restores the entries of table '${preset.name}'`);
  }
  await apply({ kind: "clearAllTables" });
  for (const { name } of binding.tables.all) await apply({ kind: "resetDefault", table: name });
  for (const { name } of binding.profiles.all) await wipeProfile(name, apply);
  for (const { name, initial = 0n } of resources.registers)
    await apply({ kind: "writeRegister", name, value: initial });
  for (const { name } of [...binding.counters.all, ...binding.directCounters.all]) {
    await apply({ kind: "writeCounter", name, packets: 0n, bytes: 0n });
  }
  for (const { name } of [...binding.meters.all, ...binding.directMeters.all]) {
    await apply({ kind: "setMeter", name, rates: [] });
  }
  for (const { name } of binding.valueSets.all) await apply({ kind: "clearValueSet", name });
  for (const { id } of binding.digests.all) {
    const found = await session.find({ case: "digestEntry", value: { digestId: id } });
    await session.write(
      "DELETE",
      found.map((value) => ({ case: "digestEntry", value })),
    );
  }
}
