import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { readScript } from "../../src/script/read-script.js";
import { errorsOf } from "./sample-schema.js";

/** Writes the files into a new folder, and gives the path of its t.stf. */
function write(files: Record<string, string>): string {
  const folder = mkdtempSync(path.join(tmpdir(), "stf-script-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), text);
  }
  return path.join(folder, "t.stf");
}

it("expands includes in place, with paths relative to the file that names them", () => {
  const test = write({
    "t.stf": 'wait\r\ninclude "set up/a.stf" # note\r\nno_packet\r\ninclude "set up/b.txt"',
    "set up/a.stf": "program ../r.p4\ninclude b.txt",
    "set up/b.txt": "table_clear t",
  });
  const script = readScript(test);
  expect(script.statements.map(({ kind }) => kind)).toEqual(["wait", "command", "noPacket", "command"]);
  expect(script.program?.path).toBe(path.join(path.dirname(test), "r.p4"));
  expect(script.files.map((file) => path.basename(file))).toEqual(["t.stf", "a.stf", "b.txt"]);
});

const chain = Object.fromEntries(Array.from({ length: 40 }, (_, index) => [index, `include ${index + 1}`]));

it.each([
  [{ "t.stf": "include none.txt" }, /^1:9 cannot read .*no such file/],
  [{ "t.stf": "include a", a: "\ninclude ./t.stf" }, /^2:9 '.\/t.stf' includes itself/],
  [{ "t.stf": "include 0", ...chain }, /nested more than 32 deep/],
  [{ "t.stf": "program a.p4\nprogram b.p4" }, /^2:9 a test can have only one program/],
])("refuses case %#", (files, error) => {
  expect(errorsOf(() => readScript(write(files)))).toEqual([expect.stringMatching(error)]);
});
