import { expect, it } from "vitest";
import type { ControlReply } from "../../src/control/operations.js";
import { errorsOf, operationOf, resolve } from "../script/sample-schema.js";

const RATES = [
  { unitsPerMicrosecond: 0.5, burst: 1 },
  { unitsPerMicrosecond: 2, burst: 3 },
];

it.each([
  [
    "table_add routes ip_fwd 10.0.1.9/24  =>\t00:00:00:00:00:01 2 # note",
    {
      table: "in.routes",
      key: { match: [{ value: 0x0a000100n, prefixLength: 24 }] },
      effect: { args: [1n, 2n] },
    },
  ],
  [
    "table_add acl drop 0xff&&&0xf 1->2 => 1",
    { key: { match: [{ value: 15n }, { high: 2n }], priority: 9999 } },
  ],
  [
    "table_modify routes ip_fwd 3 => 1 2",
    { kind: "modifyEntry", entry: { handle: 3 }, effect: { args: [1n, 2n] } },
  ],
  ["table_set_default in.last drop", { kind: "setDefault", effect: { action: "in.drop" } }],
  ["table_set_timeout routes 1 50", { kind: "setEntryTimeout", entry: { handle: 1 }, milliseconds: 50 }],
  ["table_delete routes 2", { kind: "deleteEntry", entry: { handle: 2 } }],
  ["TABLE_CLEAR ecmp", { kind: "clearTable", table: "in.ecmp" }],
  ["table_indirect_add_with_group ecmp 1 => 2", { effect: { kind: "group", handle: 2 } }],
  ["table_indirect_set_default plain 2", { kind: "setDefault", effect: { kind: "member", handle: 2 } }],
  [
    "act_prof_modify_member paths ip_fwd 4 1 2",
    { profile: "in.paths", member: 4, action: { args: [1n, 2n] } },
  ],
  [
    "table_indirect_add_member_to_group ecmp 1 2",
    { kind: "addToGroup", profile: "in.paths", member: 1, group: 2 },
  ],
  ["mc_node_create 7 1 2 | 3", { kind: "createMulticastNode", rid: 7, ports: [1, 2], lags: [3] }],
  ["mc_node_update 0 1 # note\n 2", { kind: "updateMulticastNode", node: 0, ports: [1, 2], lags: [] }],
  ["mc_node_dissociate 1 2", { kind: "dissociateNode", group: 1, node: 2 }],
  ["mirroring_add_mc 1 2", { kind: "setCloneSession", id: 1, session: { group: 2 } }],
  ['register_write "in.seen" 3 0xff', { kind: "writeRegister", name: "in.seen", index: 3, value: 255n }],
  ["counter_write hits 9 1 2", { kind: "writeCounter", index: 9, packets: 1n, bytes: 2n }],
  ["meter_set_rates rate 1 0.5:1 2:3", { kind: "setMeter", index: 1, rates: RATES }],
  ["meter_set_rates rate 5e-1:1 2:3", { kind: "setMeter", index: undefined, rates: RATES }],
  ["pvs_add types 0x8100", { kind: "addToValueSet", name: "p.types", value: 0x8100n }],
  ["set_queue_depth 0 3", { kind: "setQueueDepth", value: 0, port: 3, priority: undefined }],
  [
    "set_crc16_parameters calc 0x1021 1 2 True 0",
    {
      parameters: { polynomial: 0x1021, initial: 1, finalXor: 2, reflectData: true, reflectRemainder: false },
    },
  ],
  ["set_toeplitz_hash_key rss 01020304", { key: Buffer.from([1, 2, 3, 4]) }],
])("translates %j", (text, operation) => {
  expect(operationOf(text)).toMatchObject(operation);
});

it.each([
  ["table_add routes drop =>", "1:23 the key 'hdr.ip.dst' is missing"],
  ["table_add routes drop 1/8 2 =>", "1:27 expected '=>' after the keys, not '2'"],
  ["table_add routes drop 10.0.0.1 =>", "1:23 the lpm key 'hdr.ip.dst' is written VALUE/LENGTH"],
  ["  table_add routes ip_fwd 1/8 => 1 512", "1:36 512 is too wide"],
  ["table_add routes ip_fwd 1/8 => 1", "1:33 the argument 'port' is missing"],
  ["table_add routes drop 1/8 => 5", "1:30 '5' is one word too many"],
  ["table_add acl drop 1&&&1 1->2 =>", "1:33 the priority is missing"],
  ["table_add in.last drop =>", "1:11 table 'in.last' has no key"],
  ["table_add routes fwd 1/8 => 1 1", "1:18 table 'in.routes' has no action 'fwd'"],
  ["table_indirect_add routes 1/8 => 0", "1:20 table 'in.routes' has no action profile"],
  ["act_prof_create_group hops", "1:23 action profile 'in.hops' has no selector"],
  ["mc_node_create 0 1\n  1", "2:3 port 1 is listed twice"],
  ["mirroring_add 1", "1:16 the port is missing (usage: mirroring_add SESSION PORT)"],
  ["register_write seen 4 0", "1:21 index 4 is out of range"],
  ["register_write seen 0 256", "1:23 256 is too wide"],
  ["meter_array_set_rates rate 2:1 1:1", "1:32 the peak rate is below"],
  ["set_crc32_parameters calc 1 1 1 0 0", "1:22 hash 'calc' uses crc16_custom"],
  ["table_clear a#b # note", "1:13 the program has no table 'a#b'"],
  ["shell ls", "1:1 'shell' is refused: a test may not run other programs"],
  ["serialize_state out", "1:1 'serialize_state' is refused: a test may not write files"],
])("refuses %j", (text, error) => {
  expect(errorsOf(() => resolve(text))).toEqual([expect.stringContaining(error)]);
});

function shown(text: string, reply: ControlReply): string | undefined {
  const [step] = resolve(text).test.steps;
  return step?.kind === "control" ? step.show?.(reply) : undefined;
}

it("shows replies as text", () => {
  const effect = { kind: "action", action: "in.ip_fwd", args: [1n, 2n] } as const;
  const match = [
    { kind: "ternary", value: 0n, mask: 0n },
    { kind: "range", low: 1n, high: 2n },
  ] as const;
  expect(
    shown("table_dump acl", { kind: "entries", entries: [{ handle: 0, match, priority: 9999, effect }] }),
  ).toBe(
    "entry 0: hdr.eth.type:* hdr.tcp.port:1->2 => in.ip_fwd(mac: 00:00:00:00:00:01, port: 2) priority 1\ndefault: none",
  );
  expect(shown("register_read seen 1", { kind: "values", values: [7n] })).toBe("in.seen[1] = 7");
  expect(shown("meter_get_rates rate 1", { kind: "meter", rates: RATES })).toBe("in.rate[1] = 0.5:1 2:3");
});

it("refuses to show a member that does not exist", () => {
  expect(() => shown("act_prof_dump_member paths 1", { kind: "profile", members: [], groups: [] })).toThrow(
    "no member with handle 1",
  );
});

it("describes the program without asking the switch", () => {
  expect(resolve("table_info routes").test.steps).toMatchObject([
    { kind: "print", text: expect.stringContaining("in.routes: keys hdr.ip.dst (lpm, 32 bits)\nNoAction()") },
  ]);
});
