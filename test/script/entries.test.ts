import path from "node:path";
import { fromText } from "@bufbuild/protobuf/txtpb";
import { expect, it } from "vitest";
import { InputError } from "../../src/base/diagnostics.js";
import { formatMessage } from "../../src/p4runtime/formats.js";
import { WriteRequestSchema } from "../../src/p4runtime/generated/service_pb.js";
import { buildP4Info } from "../../src/p4runtime/p4info/build.js";
import { readScript } from "../../src/script/read-script.js";
import { resolveScript } from "../../src/script/resolve-script.js";
import { folderWith } from "../cli/command.js";
import { loadSource, switchFor, v1modelSource } from "../harness.js";

const SOURCE = v1modelSource({
  locals: `action to(bit<9> port) { std.egress_spec = port; }
    action spread() { std.mcast_grp = 7; }
    action copy() { clone(CloneType.I2E, 5); }
    action wide(bit<64> value) { h.d.d = value[7:0]; }
    table t { key = { h.d.a : exact; h.d.b : lpm; } actions = { to; spread; copy; wide; } }
    table acl { key = { h.d.c : ternary; } actions = { to; } entries = { 0xee : to(9); } }`,
  ingress: "t.apply(); acl.apply();",
});
const pipeline = loadSource(SOURCE);

function stepsOf(name: string, content: string | Uint8Array) {
  const folder = folderWith({ "t.stf": `include ${name}`, [name]: Buffer.from(content) });
  return resolveScript(readScript(path.join(folder, "t.stf")), pipeline).tests[0]?.steps ?? [];
}

function switchWith(name: string, content: string | Uint8Array) {
  const device = switchFor(SOURCE);
  for (const step of stepsOf(name, content)) if (step.kind === "control") device.apply(step.operation);
  return device;
}

function errorOf(name: string, content: string): string {
  try {
    return `${stepsOf(name, content).length} steps`;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.diagnostics.map(({ line, message }) => `${line} ${message}`).join("\n");
  }
}

const RUNTIME = `{ "target": "bmv2", "p4info": "none.txtpb", "table_entries": [
  { "table": "I.t", "default_action": true, "action_name": "I.to", "action_params": { "port": 3 } },
  { "table": "I.t", "match": { "h.d.a": 1, "h.d.b": [128, 1] }, "action_name": "I.spread", "action_params": {} },
  { "table": "I.t", "match": { "h.d.a": [2] }, "action_name": "I.copy", "action_params": {} },
  { "table": "I.t", "match": { "h.d.a": -1 }, "action_name": "wide", "action_params": { "value": 18446744073709551557 } },
  { "table": "acl", "match": { "h.d.c": [1, 1] }, "priority": 2, "action_name": "to", "action_params": { "port": 4 } },
  { "table": "acl", "match": { "h.d.c": [3, 3] }, "priority": 1, "action_name": "to", "action_params": { "port": 5 } } ],
  "multicast_group_entries": [{ "multicast_group_id": 7, "replicas": [{ "egress_port": 1, "instance": 1 }, { "egress_port": 2, "instance": 1 }] }],
  "clone_session_entries": [{ "clone_session_id": 5, "packet_length_bytes": 2, "replicas": [{ "egress_port": 6, "instance": 1 }] }] }`;

it("sets a switch up from the tutorials' runtime JSON", () => {
  const { send } = switchWith("s1-runtime.json", RUNTIME);
  expect(send("01000000")).toEqual(["3:01000000"]);
  expect(send("01800000")).toEqual(["1:01800000", "2:01800000"]);
  expect(send("02000000").sort()).toEqual(["0:02000000", "6:0200"]);
  expect(send("ff000000")).toEqual(["0:ff0000c5"]);
  expect(send("00000300")).toEqual(["4:00000300"]);
  expect(stepsOf("s.json", RUNTIME).map(({ span }) => span.line)).toEqual([2, 3, 4, 5, 6, 7, 8, 9]);
});

it.each([
  ['"port": 3', '"port": 512', /^2 512 is too wide/],
  ["[128, 1]", "128", /^3 'h.d.b' must be \[value, prefix length\]/],
  ['"h.d.a": [2]', "", /^4 the exact key 'h.d.a' is not given/],
  ['"priority": 2,', "", /^6 table 'I.acl' needs a 'priority'/],
  ['"egress_port": 2', '"egress_port": 1', /^8 two replicas/],
  ['"clone_session_id": 5,', "", /^9 'clone_session_id' is missing/],
  ['"table_entries": [', '"table_entries": [[', /this is not valid JSON/],
])("refuses runtime JSON with %s as %s", (good, bad, error) => {
  expect(errorOf("s.json", RUNTIME.replace(good, bad))).toMatch(error);
});

const { tables, actions } = buildP4Info(pipeline);
const idOf = (alias: string) =>
  [...tables, ...actions].find(({ preamble }) => preamble?.alias === alias)?.preamble?.id;
const to = (port: string) =>
  `action { action { action_id: ${idOf("to")} params { param_id: 1 value: "${port}" } } }`;
const UPDATES = `# a comment
updates { type: INSERT entity { table_entry { table_id: ${idOf("t")} match { field_id: 1 exact { value: "\\001" } } ${to("\\002")} } } }
updates { type: INSERT entity { table_entry { table_id: ${idOf("acl")} priority: 1 match { field_id: 1 ternary { value: "\\356" mask: "\\377" } } ${to("\\000\\011")} } } }
`;

it.each([
  ["e.txt", "text"],
  ["e.json", "json"],
  ["e.bin", "binary"],
] as const)("reads the WriteRequest %s, and leaves the program's own entry alone", (name, format) => {
  const content = formatMessage(WriteRequestSchema, fromText(WriteRequestSchema, UPDATES), format);
  expect(switchWith(name, content).send("01000000")).toEqual(["2:01000000"]);
  expect(stepsOf(name, content)).toHaveLength(1);
});

it("refuses an update at its line", () => {
  expect(errorOf("e.txtpb", UPDATES.replace("priority: 1", ""))).toMatch(/^3 update 2: .* need a priority/);
});
