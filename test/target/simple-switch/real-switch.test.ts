// simple_switch listens on every address, so it is started only if STF_SIMPLE_SWITCH asks for that.
import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { folderWith, ROOT, stf } from "../../cli/command.js";

const FOLDER = path.join(ROOT, "fixtures/simple-switch");
const ON_TARGET = ["--target", "simple_switch"];
const isWanted = process.env["STF_SIMPLE_SWITCH"] === "1";

function folderFor(test: string): string {
  return folderWith({ "t.json": readFileSync(path.join(FOLDER, "commands.json")), "t.stf": test });
}

it("has tests of every command that pass on the embedded switch", () => {
  expect(stf(FOLDER, "run").status).toBe(0);
});

describe.skipIf(!isWanted)("the real simple_switch (skipped without STF_SIMPLE_SWITCH=1)", () => {
  it("does and answers as the embedded switch does", () => {
    expect(stf(FOLDER, "run", ...ON_TARGET)).toEqual(stf(FOLDER, "run"));
  });

  it.each([
    ["packet 0 1000 0001\nexpect 0 1000 0002", 1, "h.value"],
    ["packet 0 1000 0001\nexpect drop", 1, "despite expect drop"],
    ["table_set_default by_exact forward 300\npacket 0 1000 0001", 1, "port 300, packet 1: unexpected"],
    ["table_delete by_exact 4", 2, "simple_switch refuses this: INVALID_HANDLE"],
    ["register_write wide 0 0xffffffffffffffff\ncheck_register wide(0) > 0", 2, "SKIP"],
  ])("does not pass %j", (test, status, text) => {
    expect(stf(folderFor(test), "run", ...ON_TARGET)).toMatchObject({
      status,
      stdout: expect.stringContaining(text) as string,
    });
  });

  it("conforms", () => {
    const { status, stdout } = stf(
      folderFor(""),
      "conform",
      "t.json",
      path.join(FOLDER, "commands.stf"),
      "--runs",
      "5",
      ...ON_TARGET,
    );
    expect(stdout).toMatch(/^given +7 +0 +0 +0$/m);
    expect(status).toBe(0);
  }, 120_000);
});
