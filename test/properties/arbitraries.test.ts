import path from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { entries, packets, scenarios, type Scenario } from "../../src/api/arbitraries.js";
import { createSwitch, loadProgram, type Program } from "../../src/index.js";
import { ROOT } from "../cli/command.js";

const example = (name: string) => loadProgram(path.join(ROOT, `stf/${name}.p4`));

async function outcomesOf(program: Program, scenario: Scenario) {
  const device = createSwitch(program);
  await device.execute(scenario.setup);
  for (const entry of scenario.entries) await device.addEntry(entry.table, entry);
  const outcomes = [];
  for (const { port, bytes } of scenario.packets) outcomes.push(await device.send(port, bytes));
  return outcomes;
}

it.each(["router", "match-kinds", "action-profiles", "multicast", "policer", "psa"])(
  "gives scenarios that a switch of %s accepts, and whose packets leave",
  async (name) => {
    const program = await example(name);
    let outputs = 0;
    for (const scenario of fc.sample(scenarios(program), { seed: 1, numRuns: 150 })) {
      for (const outcome of await outcomesOf(program, scenario)) outputs += outcome.outputs.length;
    }
    expect(outputs).toBeGreaterThan(0);
  },
);

it("shrinks a scenario to one setting and one plain packet", async () => {
  const program = await example("router");
  const noHairpin = fc.asyncProperty(scenarios(program), async (scenario) => {
    const outcomes = await outcomesOf(program, scenario);
    return outcomes.every(({ input, outputs }) => outputs.every(({ port }) => port !== input.port));
  });
  const [smallest] = (await fc.check(noHairpin, { seed: 1, numRuns: 1000 })).counterexample ?? [];
  expect(smallest?.packets.map(({ bytes }) => bytes.length)).toEqual([34]);
  expect([...(smallest?.entries ?? []), ...(smallest?.setup.split("\n").filter(Boolean) ?? [])]).toHaveLength(
    1,
  );
});

it("shrinks a packet to the headers and fields that matter", async () => {
  const isNoIpv4 = fc.property(packets(await example("router")), ({ bytes }) => bytes[12] !== 8);
  expect(fc.check(isNoIpv4, { seed: 1 }).counterexample).toEqual([
    { port: 0, bytes: Uint8Array.of(...Array<number>(12).fill(0), 8, 0) },
  ]);
});

it("gives entries that each table accepts, and gives back as they were", async () => {
  const program = await example("match-kinds");
  const tables = fc
    .sample(scenarios(program), { seed: 1 })
    .flatMap((one) => one.entries.map(({ table }) => table));
  expect(tables).not.toEqual([]);
  for (const table of new Set(tables)) {
    const readsBack = fc.asyncProperty(entries(program, table), async (entry) => {
      const device = createSwitch(program);
      await device.addEntry(table, entry);
      expect(await device.readEntries(table)).toContainEqual(entry);
    });
    await fc.assert(readsBack, { seed: 1 });
  }
});

it("shrinks an entry to the least that fails", async () => {
  const hasLowPort = fc.property(entries(await example("router"), "ipv4_lpm"), ({ args }) => {
    return Number(args?.port ?? 0) < 300;
  });
  expect(fc.check(hasLowPort, { seed: 1 }).counterexample).toEqual([
    { match: { "hdr.ipv4.dstAddr": "0.0.0.0/0" }, action: "Route.forward", args: { port: 300n } },
  ]);
});

it("refuses an unknown table as the library does", async () => {
  const program = await example("router");
  expect(() => entries(program, "ipv4_lmp")).toThrow(/did you mean 'Route.ipv4_lpm'/);
});
