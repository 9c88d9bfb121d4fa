import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import type fc from "fast-check";
import { expect, test } from "vitest";
import { pcap } from "../capture/pcap.js";
import { pcapng } from "../capture/pcapng.js";
import { folderWith, PROGRAM, ROOT, type Files } from "../cli/command.js";
import { jsonProgram, withTable } from "../frontend/bmv2/json-program.js";
import { running } from "../frontend/p4-14/programs.js";
import { mutatedBytes, mutatedJson, mutatedText, survives } from "./mutations.js";

const example = (name: string) => readFileSync(path.join(ROOT, "stf", name), "utf8");

/** Its second expectation fails, so that a failure is explained too. */
const SCRIPT = "packet 0 02070304\nexpect 2 0207\npacket 0 01020304\nexpect 1 ffff\n";
const COMMANDS = "table_add t to 7 => 2\nregister_write last 1 3\ncounter_read seen 0\nmc_mgrp_create 1\n";
const ENTRIES = JSON.stringify({
  table_entries: [
    { table: "In.t", match: { "hdr.h.value": [7] }, action_name: "In.to", action_params: { port: 2 } },
  ],
  multicast_group_entries: [{ multicast_group_id: 1, replicas: [{ egress_port: 1, instance: 1 }] }],
});
const JSON_PROGRAM = jsonProgram(withTable("exact"));
const P4_14 = running("add_to_field(d.a, 1); modify_field(d.b, d.a, 15);");
const CAPTURE_SCRIPT = "packet 0 in.pcap\nexpect 2 in.pcap";
const blocks = pcapng(false);
const PCAPNG = Buffer.concat([
  blocks.section(),
  blocks.interface({ resolution: 9 }),
  blocks.packet("0207aabb"),
]);

const STORED = path.join(ROOT, "fixtures/formats/version-1/stf");
const stored = (name: string) => readFileSync(path.join(STORED, name), "utf8");
const STORED_FILES = Object.fromEntries(
  readdirSync(STORED).map((name) => [name, readFileSync(path.join(STORED, name))]),
);
const STATEMENTS = { ...STORED_FILES, "t.stf": stored("statements.stf") };
const NETWORK = { ...STORED_FILES, "t.stf": stored("network.stf") };
const COMPILED = readFileSync(path.join(ROOT, "fixtures/simple-switch/commands.json"), "utf8");
const COMPILED_SCRIPT =
  "program p.json\nadd by_exact kind:1 valid:1 forward(port:3)\npacket 0 1000abcd\nexpect 3 ff";

test.each<[string, string, fc.Arbitrary<string | Buffer>, Files]>([
  ["STF with every statement", "t.stf", mutatedText(stored("statements.stf")), STATEMENTS],
  ["STF of a network", "t.stf", mutatedText(stored("network.stf")), NETWORK],
  ["P4-16 with many externs", "switch.p4", mutatedText(stored("switch.p4")), STATEMENTS],
  ["topology", "topology.json", mutatedJson(stored("topology.json")), NETWORK],
  ["trace", "network.trace", mutatedText(stored("network.trace")), NETWORK],
  ["BMv2 JSON with many objects", "p.json", mutatedJson(COMPILED), { "t.stf": COMPILED_SCRIPT }],
  ["STF", "t.stf", mutatedText(example("router.stf")), { "t.p4": example("router.p4") }],
  ["CLI commands", "t.stf", mutatedText(COMMANDS + SCRIPT), {}],
  ["P4-16", "t.p4", mutatedText(PROGRAM), {}],
  ["P4-14", "t.p4", mutatedText(P4_14), {}],
  ["BMv2 JSON", "p.json", mutatedJson(JSON_PROGRAM), { "t.stf": `program p.json\n${SCRIPT}` }],
  ["BMv2 JSON as text", "p.json", mutatedText(JSON_PROGRAM), { "t.stf": `program p.json\n${SCRIPT}` }],
  ["runtime JSON", "e.json", mutatedJson(ENTRIES), { "t.stf": `include e.json\n${SCRIPT}` }],
  ["pcap", "in.pcap", mutatedBytes(pcap(["0207aabb", "0208"])), { "t.stf": CAPTURE_SCRIPT }],
  ["pcapng", "in.pcap", mutatedBytes(PCAPNG), { "t.stf": CAPTURE_SCRIPT }],
])("mutated %s gives a result or a diagnostic", async (_, name, contents, files) => {
  const folder = folderWith({ "t.p4": PROGRAM, "t.stf": SCRIPT, ...files });
  const statuses = await survives(folder, name, contents);
  // If all mutants fared alike, the property would say little.
  expect(statuses.size).toBeGreaterThan(1);
});
