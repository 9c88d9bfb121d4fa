import { expect, test } from "vitest";
import { folderWith, PROGRAM, stf } from "./command.js";

const FILES = { "t.p4": PROGRAM, "t.stf": "packet 0 0100\nexpect 1 0100\n" };

test.each([
  ["run", "t.p4", "this is a P4 program, and a test is wanted here"],
  ["fuzz", "t.stf", "this is a test, and a P4 program is wanted here"],
  ["lucid", "t.p4", "this is a P4 program, and a Lucid program is wanted here"],
])("stf %s %s gives one error, which names the kind of file", (command, file, cause) => {
  const { status, stdout, stderr } = stf(folderWith(FILES), command, file);
  expect(status).toBe(2);
  expect((stdout + stderr).match(/error: .*/g)).toEqual([`error: by its name, ${cause}`]);
});

test("a file that is sound is read whatever its name", () => {
  const folder = folderWith({ "t.p4": PROGRAM, "test.p4": FILES["t.stf"] });
  expect(stf(folder, "run", "test.p4", "--program", "t.p4").status).toBe(0);
});
