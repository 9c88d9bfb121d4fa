// Never change a file under fixtures/formats to make these pass: users have stored files like them.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { toHex } from "../../src/base/bits.js";
import { commandNames } from "../../src/control/bmv2-cli/commands.js";
import { CorpusFolder } from "../../src/fuzz/files/corpus-folder.js";
import { loadSubject } from "../../src/fuzz/subject.js";
import { PARSERS } from "../../src/script/families.js";
import { readTargetSettings } from "../../src/target/external/target-file.js";
import { folderWith, ROOT, stf } from "../cli/command.js";

const FORMATS = path.join(ROOT, "fixtures/formats");
const STORED = path.join(FORMATS, "version-1");

interface Report {
  readonly tests: readonly { file: string; status: string; failures: readonly { kind: string }[] }[];
}

const textOf = (name: string) => readFileSync(path.join(STORED, name), "utf8");

function testsOf(...args: string[]): Report["tests"] {
  return (JSON.parse(stf(STORED, ...args, "--reporter", "json").stdout) as Report).tests;
}

test("stored tests pass, with their goldens", () => {
  const run = stf(STORED, "run", "stf");
  expect(run).toMatchObject({ status: 0, stdout: expect.stringContaining("13 tests: 13 passed") });
});

test("every statement stands in a stored test", () => {
  const names = readdirSync(FORMATS, { recursive: true, encoding: "utf8" });
  const texts = names
    .filter((name) => name.endsWith(".stf"))
    .map((name) => readFileSync(path.join(FORMATS, name)));
  const used = new Set(texts.join("\n").match(/(?<=^ *)\w+/gm));
  const unused = [...PARSERS.keys(), ...commandNames()].filter((keyword) => !used.has(keyword));
  // P4 source has no Toeplitz hash.
  expect(unused).toEqual(["set_toeplitz_hash_key"]);
});

test("stored shards merge, and lose nothing", () => {
  const shards = ["shards/shard-1.json", "shards/shard-2.json"];
  const lcov = path.join(folderWith({}), "lcov.info");
  const merged = testsOf("merge", ...shards, "--lcov", lcov);
  const stored = shards.flatMap((name) => (JSON.parse(textOf(name)) as Report).tests);
  expect(merged).toMatchObject(stored.sort((one, other) => (one.file < other.file ? -1 : 1)));
  expect(readFileSync(lcov, "utf8")).toBe(textOf("shards/whole.lcov"));
});

test("stored findings fail until the program is mended", () => {
  const kinds = testsOf("run", "fuzz/findings").map(({ failures }) => failures[0]?.kind);
  expect(kinds).toEqual(["fault", "fault", "hazard", "property", "hazard"]);
  const statuses = testsOf("run", "fuzz/findings", "-D", "MENDED").map(({ status }) => status);
  expect(statuses).toEqual(Array(5).fill("passed"));
});

test("a stored corpus is read whole", () => {
  const options = { includePaths: [], defines: [] };
  const { subject } = loadSubject({ program: path.join(STORED, "fuzz/faulty.p4"), options });
  const { scenarios, warnings } = new CorpusFolder(path.join(STORED, "fuzz/corpus"), subject).read();
  const outlines = scenarios.map(({ settings, steps }) => [
    ...settings.map(({ kind }) => kind),
    ...steps.map((step) => (step.kind === "packet" ? `${step.port} ${toHex(step.bytes)}` : step.kind)),
  ]);
  expect(warnings).toEqual([]);
  expect(outlines).toEqual([
    ["entry", "2 03ff"],
    ["entry", "group", "3 00c7"],
    ["default", "0 0004"],
    ["entry", "1 0100000000000000", "3 00"],
  ]);
});

const beside = (name: string) => path.join(STORED, "targets", name);

test.each([
  [
    "simple-switch.json",
    {
      command: beside("build/simple_switch"),
      timeouts: { connect: 30_000, reply: 5000, packet: 1500, quiet: 20 },
    },
  ],
  [
    "p4runtime-interfaces.json",
    {
      tls: {
        ca: beside("ca.crt"),
        certificate: beside("client.crt"),
        key: beside("client.key"),
        serverName: "localhost",
      },
      p4info: beside("switch.txtpb"),
      deviceConfig: beside("switch.json"),
    },
  ],
  ["p4runtime-controller.json", {}],
  ["p4runtime-serve.json", { deviceId: 1, electionId: 1, pipeline: "load" }],
])("the stored target file %s keeps its meaning", (name, resolved) => {
  const written = JSON.parse(textOf(`targets/${name}`));
  expect(readTargetSettings(beside(name))).toMatchObject({ ...written, ...resolved });
});
