import { readFileSync } from "node:fs";
import path from "node:path";
import { toJson } from "@bufbuild/protobuf";
import { expect, test } from "vitest";
import { P4InfoSchema } from "../../src/p4runtime/generated/p4info_pb.js";
import { readMessage } from "../../src/p4runtime/formats.js";
import { p4info, SERVED } from "../p4runtime/client.js";
import { folderWith, PROGRAM, ROOT, stf } from "./command.js";

test("prints text format", async () => {
  const { status, stdout } = stf(ROOT, "p4info", SERVED);
  expect(status).toBe(0);
  await expect(stdout).toMatchFileSnapshot("../../fixtures/p4runtime/served.p4info.txtpb");
});

test.each(["out.txtpb", "out.json", "out.bin"])("writes %s in the format of its name", (name) => {
  const folder = folderWith({});
  expect(stf(folder, "p4info", SERVED, "-o", name).status).toBe(0);
  const read = readMessage(P4InfoSchema, path.join(folder, name));
  expect(toJson(P4InfoSchema, read)).toEqual(toJson(P4InfoSchema, p4info));
});

test("hashes names as p4c does", () => {
  // The id that controllers written for the P4 tutorials know.
  const program = PROGRAM.replace("table t ", '@name(".MyIngress.ipv4_lpm") table t ');
  const { tables } = JSON.parse(
    stf(folderWith({ "t.p4": program }), "p4info", "t.p4", "--format", "json").stdout,
  );
  expect(tables[0].preamble).toEqual({ id: 37375156, name: "MyIngress.ipv4_lpm", alias: "ipv4_lpm" });
});

test.each([
  ["action drop", "@id(7) action drop", "the id 7 is given twice"],
  ["table hosts", "@id(0x01000001) table hosts", "the top byte of this id must be 0 or 0x02"],
  ["@id(5)", "@id(0)", "an id cannot be 0"],
])("refuses a bad id at %s", (from, to, message) => {
  const folder = folderWith({ "t.p4": readFileSync(SERVED, "utf8").replace(from, to) });
  const { status, stdout, stderr } = stf(folder, "p4info", "t.p4");
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(message);
  expect(stderr).toMatch(/t\.p4:\d+:\d+/);
});

test("escapes what is not ASCII, as p4c does", () => {
  const folder = folderWith({ "t.p4": PROGRAM.replace("table t ", '@name("é😀") table t ') });
  expect(stf(folder, "p4info", "t.p4").stdout).toContain(String.raw`alias: "\303\251\360\237\230\200"`);
});
