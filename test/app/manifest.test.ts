import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { readCompilerFlags } from "../../src/app/compiler-flags.js";
import { readTarget } from "../../src/app/package/manifest.js";
import { folderWith, PROGRAM } from "../cli/command.js";
import { app, packageWith, runTarget } from "./packages.js";

function targetOf(targets: string, asked?: string, more = "") {
  const text = `{ "program": "a,].p4", "language": "p4-14", ${more} "targets": ${targets} }`;
  return readTarget(path.join(folderWith({ "p4app.json": text }), "p4app.json"), asked);
}

describe("a manifest", () => {
  const TARGETS = '{ "mininet": {}, "1": { "use": "stf", "test": "a.stf", },\n }';

  test("may have trailing commas, and its first target is the default", () => {
    expect(targetOf(TARGETS)).toMatchObject({ backend: "mininet", program: { text: "a,].p4" } });
  });

  test("gives the target that is asked for, or else its default-target", () => {
    expect(targetOf(TARGETS, undefined, '"default-target": "1",').backend).toBe("stf");
    expect(targetOf(TARGETS, "mininet", '"default-target": "1",').backend).toBe("mininet");
  });

  test.each([
    ["{}", "the manifest has no target"],
    ["{,}", "not valid JSON"],
    ["[]", "'targets' must be an object"],
    ['{ "constructor": {} }', "unknown backend 'constructor'"],
    ['{ "custom": { "program": "topo.py" } }', "Python program against Mininet"],
    ['{ "multiswitch": { "topo_module": "mine" } }', "'topo_module' is a Python program"],
    ['{ "multiswitch": { "controller_module": "mine" } }', "'controller_module' is a Python program"],
  ])("with the targets %s is refused", (targets, message) => {
    expect(() => targetOf(targets)).toThrow(message);
  });

  test("gets a warning for a key that has no meaning", () => {
    const { warnings } = targetOf('{ "mininet": { "num-host": 3 } }');
    expect(warnings).toMatchObject([{ hint: "did you mean 'num-hosts'?", line: 1 }]);
  });
});

test("compiler flags are taken, or named as meaningless", () => {
  const span = { source: { path: "p4app.json", text: "" }, line: 1, column: 1, length: 1 };
  const items = ["-I 'a b' -DX=1 -D", "Y", "-UY --std=p4-14", "--dump folder -v"];
  const flags = readCompilerFlags(items.map((text) => ({ text, span })));
  expect(flags).toMatchObject({ includePaths: ["a b"], defines: ["X=1"], language: "p4-14" });
  expect(flags.warnings.map(({ message }) => message)).toEqual([
    "the compiler flag '--dump folder' has no meaning here",
    "the compiler flag '-v' has no meaning here",
  ]);
});

describe("stf app run", () => {
  const STF = { use: "stf", test: "t.stf" };
  const filesFor = (port: number) => ({
    "router.p4": PROGRAM,
    "t.stf": `packet 0 0100\nexpect ${port} 0100`,
  });

  test("runs an stf target", () => {
    expect(runTarget(STF, [], filesFor(1))).toMatchObject({ status: 0, stderr: "" });
    expect(runTarget(STF, [], filesFor(2)).status).toBe(1);
  });

  test("runs a packed package, names its files as the user knows them, and leaves nothing", () => {
    const folder = packageWith(STF, filesFor(2));
    app(folder, ["pack", "a.p4app"]);
    expect(app(folder, ["run", "a.p4app"]).stdout).toContain("FAIL a.p4app/t.stf:2");
    expect(readdirSync(folder)).toEqual(["a.p4app", "tmp"]);
    expect(readdirSync(path.join(folder, "tmp")).filter((name) => name.startsWith("stf-app"))).toEqual([]);
  });

  test("takes another manifest", () => {
    const other = '{ "program": "router.p4", "language": "p4-14", "targets": { "compile-bmv2": {} } }';
    const folder = packageWith({ use: "compile-bmv2" }, { "other.json": other });
    expect(app(folder, ["run", "a.p4app"]).status).toBe(0);
    expect(app(folder, ["run", "a.p4app", "--manifest", "other.json"]).status).toBe(1);
  });

  test("runs no command without --exec, and then does not pass", () => {
    const folder = packageWith({ ...STF, "run-before-compile": ['touch "$TMPDIR/ran"'] }, filesFor(1));
    const { status, stdout, stderr } = app(folder, ["run", "a.p4app"]);
    expect([status, stdout]).toEqual([2, "SKIP a.p4app/t.stf\n1 test: 1 skipped\n"]);
    expect(stderr).toContain('not run (run-before-compile): touch "$TMPDIR/ran"');
    expect(existsSync(path.join(folder, "tmp/ran"))).toBe(false);
  });

  test.skipIf(process.platform === "win32")("runs commands in a copy, and fails if one does", () => {
    const folder = packageWith({
      use: "compile-bmv2",
      "compiler-flags": ["--p4runtime-files info.txt"],
      "run-before-compile": ["echo '// more' >> router.p4"],
      "run-after-compile": ["grep ipv4_lpm info.txt", "exit 3"],
    });
    const { status, stdout } = app(folder, ["run", "a.p4app", "--exec"]);
    expect(stdout).toContain('name: "Route.ipv4_lpm"');
    expect(stdout).toContain("run-after-compile: 'exit 3' ended with status 3");
    expect(status).toBe(1);
    expect(readdirSync(path.join(folder, "a.p4app"))).toEqual(["p4app.json", "router.p4"]);
  });
});
