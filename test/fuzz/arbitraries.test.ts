import { readdirSync } from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { packets, sampleScenarios, shrink } from "../../src/fuzz/arbitraries.js";
import { ScenarioPrinter } from "../../src/fuzz/files/print-scenario.js";
import { readSeeds } from "../../src/fuzz/files/seeds.js";
import { Runner } from "../../src/fuzz/judging/runner.js";
import type { Scenario } from "../../src/fuzz/scenarios/scenario.js";
import { loadSubject, subjectOf } from "../../src/fuzz/subject.js";
import { rightChecksums } from "../../src/packet/derive.js";
import { dissect } from "../../src/packet/dissect.js";
import { folderWith, ROOT } from "../cli/command.js";
import { loadSource, v1modelSource } from "../harness.js";

function runnerFor(program: string): Runner {
  const options = { includePaths: [], defines: [] };
  return new Runner(loadSubject({ program: path.join(ROOT, "stf", program), options }).subject);
}

const EXAMPLES = readdirSync(path.join(ROOT, "stf")).filter((name) => name.endsWith(".p4"));

test.each(EXAMPLES)("the scenarios of %s are valid, and are read back as they were written", (program) => {
  const runner = runnerFor(program);
  const printer = new ScenarioPrinter(runner.subject.pipeline);
  const outputsOf = (scenario: Scenario) => {
    expect(runner.run(scenario, { patient: true }).ending).not.toBe("refused");
    return runner.rig.device.outputs;
  };
  const scenarios = sampleScenarios(runner, 1, 25);
  const texts = scenarios.map((one) => [...printer.settings(one), ...printer.steps(one)].join("\n"));
  const folder = folderWith(Object.fromEntries(texts.map((text, index) => [`${index}.stf`, text])));
  scenarios.forEach((scenario, index) => {
    const read = readSeeds(path.join(folder, `${index}.stf`), runner.subject);
    expect(read.map(({ steps }) => steps)).toEqual([scenario.steps]);
    expect(read.map(outputsOf)).toEqual([outputsOf(scenario)]);
  });
});

test("most packets that reach IPv4 have a right checksum, and some are malformed", () => {
  const drawn = fc.sample(packets(runnerFor("router.p4")), { seed: 1, numRuns: 400 });
  const ipv4 = drawn.flatMap(({ bytes }) => {
    const header = dissect(bytes).find(({ format }) => format.protocol === "IPv4");
    return header === undefined ? [] : [rightChecksums([header], bytes).length > 0];
  });
  expect(ipv4.length).toBeGreaterThan(100);
  expect(ipv4.filter(Boolean).length / ipv4.length).toBeGreaterThan(0.85);
  expect(ipv4).toContain(false);
});

test("shrinking asks the caller, and passes on what the caller throws", async () => {
  const runner = new Runner(subjectOf(loadSource(v1modelSource({}))));
  const packet = (...bytes: number[]) => ({
    kind: "packet" as const,
    port: 3,
    bytes: Uint8Array.from(bytes),
  });
  const scenario = { settings: [], steps: [packet(1, 2, 3, 4), packet(5, 6, 7, 8, 9), packet(9, 9)] };
  const hasSeven = async ({ steps }: Scenario) =>
    steps.some((step) => "bytes" in step && step.bytes[2] === 7);
  const [step, ...rest] = (await shrink(runner, scenario, hasSeven)).steps;
  expect(step?.kind === "packet" && [step.port, ...step.bytes, rest.length]).toEqual([0, 0, 0, 7, 0, 0]);
  await expect(shrink(runner, scenario, () => Promise.reject(new Error("lost")))).rejects.toThrow("lost");
});

test("the bits that leave undefined are known, and so is a port that is", () => {
  const undefinedIn = (ingress: string) => {
    const runner = new Runner(subjectOf(loadSource(v1modelSource({ ingress: `bit<8> u; ${ingress}` }))));
    const steps = [{ kind: "packet" as const, port: 0, bytes: new Uint8Array(4) }];
    const { masks, firstUnsettledInput } = runner.undefinedOutputs({ settings: [], steps });
    return [masks.map((mask) => [...mask]), firstUnsettledInput];
  };
  expect(undefinedIn("h.d.b = u & 0x0f;")).toEqual([[[0, 0x0f, 0, 0]], undefined]);
  expect(undefinedIn("if (u == 99) { std.egress_spec = 2; }")).toEqual([[[0, 0, 0, 0]], 0]);
});
