import { expect, test } from "vitest";
import { present } from "../../../src/base/invariant.js";
import { widthOf } from "../../../src/ir/types.js";
import { folderWith, stf } from "../../cli/command.js";
import { always, compile, HEADERS, PARSER } from "./programs.js";

function tableOf(declarations: string) {
  const { program } = compile(`${HEADERS} ${PARSER} ${declarations} control ingress { apply(t); }`);
  return present(program?.tables[0]);
}

function run(declarations: string, lines: readonly string[]) {
  const folder = folderWith({ "t.p4": `${HEADERS} ${PARSER} ${declarations}`, "t.stf": lines.join("\n") });
  return stf(folder, "run", "t.stf").stdout;
}

test("keys have p4c's names and widths", () => {
  const { keys } =
    tableOf(`table t { reads { x : valid; s[1].valid : ternary; d.a mask 0x3c : exact; d.b mask 0x5 : exact;
    standard_metadata.ingress_port : range; } actions { } }`);
  expect(keys.map(({ name, value, matchKind }) => `${name} ${widthOf(value.type)} ${matchKind}`)).toEqual([
    "x.$valid$ 1 exact",
    "s[1].$valid$ 1 ternary",
    "d.a 4 exact",
    "d.b 8 exact",
    "standard_metadata.ingress_port 9 range",
  ]);
});

test("a parameter is as wide as its widest use", () => {
  const { actions } = tableOf(`counter c { type : bytes; instance_count : 1000; }
    action inner(to, from) { modify_field(to, from); }
    action a(port, index, session, passed, unused) { d.a = port; standard_metadata.egress_spec = port + 1; count(c, index);
      clone_i2e(session); inner(standard_metadata.egress_spec, passed); }
    table t { actions { a; } }`);
  expect(actions[0]?.action.data.map(({ variable }) => widthOf(variable.type))).toEqual([9, 10, 32, 9, 8]);
});

test("a key with the mask 0 matches only entries of 0, and these are not masked", () => {
  const program = `action mark(v) { d.b = v; } table t { reads { d.a mask 0 : exact; } actions { mark; } }
    control ingress { apply(t); }`;
  const lines = [
    "table_add t mark 1 => 1",
    "table_add t mark 0 => 2",
    "packet 0 01000000",
    "expect 0 01020000 $",
  ];
  expect(run(program, lines)).toContain("1 passed");
});

test("of the objects that nothing uses, only action profiles exist", () => {
  const { program } = compile(`${HEADERS} ${PARSER} control ingress { } table t { action_profile : p; }
    action_profile p { actions { } } counter c { type : bytes; instance_count : 1; }`);
  expect([program?.tables, program?.externs.map(({ name }) => name)]).toEqual([[], ["p"]]);
});

test("branches follow the hit, the miss or the action that ran", () => {
  const program = `action one() { } action two() { } action three() { }
    table t { reads { d.a : exact; } actions { one; two; three; } } table u { reads { d.a : exact; } actions { one; } }
    ${always("b1", "d.b = 1;")} ${always("b2", "d.b = 2;")} ${always("c1", "d.c = 1;")} ${always("c2", "d.c = 2;")}
    control inner { apply(u) { miss { apply(c2); } hit { apply(c1); } } }
    control ingress { apply(t) { one, two { apply(b1); } default { apply(b2); } } inner(); }`;
  const lines = ["add t a:1 two()", "add u a:2 one()"];
  const packets = ["packet 0 01000000", "expect 0 01010200 $", "packet 0 02000000", "expect 0 02020100 $"];
  expect(run(program, [...lines, ...packets])).toContain("1 passed");
});

test("direct counters and meters act on every hit", () => {
  const program = `counter hits { type : packets; direct : t; } meter rate { type : packets; direct : t; result : d.b; }
    action nop() { } table t { reads { d.a : exact; } actions { nop; } } control ingress { apply(t); }`;
  const lines = [
    ...["table_add t nop 1 =>", "meter_set_rates rate 0 0.000001:1 0.000001:1"],
    ...["packet 0 01ff0000", "expect 0 01000000 $", "packet 0 01ff0000", "expect 0 01020000 $"],
    ...["packet 0 02ff0000", "expect 0 02ff0000 $", "check_counter hits(0) packets == 2"],
  ];
  expect(run(program, lines)).toContain("1 passed");
});

test("a selector chooses a member by its calculation", () => {
  const program = `field_list l { d.b; } field_list_calculation h { input { l; } algorithm : identity; output_width : 8; }
    action_selector pick { selection_key : h; } action to(port) { standard_metadata.egress_spec = port; }
    action_profile p { actions { to; } size : 4; dynamic_action_selection : pick; }
    table t { reads { d.a : exact; } action_profile : p; } control ingress { apply(t); }`;
  const lines = [
    ...["act_prof_create_member p to 4", "act_prof_create_member p to 5", "act_prof_create_group p"],
    ...[
      "act_prof_add_member_to_group p 0 0",
      "act_prof_add_member_to_group p 1 0",
      "table_indirect_add_with_group t 1 => 0",
    ],
    ...["packet 0 01000000", "expect 4 01000000 $", "packet 0 01010000", "expect 5 01010000 $"],
  ];
  expect(run(program, lines)).toContain("1 passed");
});

test.each([
  ["d.b;", []],
  ["d.b; payload;", ["an action selector leaves the payload out of 'h'"]],
])("a selector warns only of the payload: %s", (entries, messages) => {
  const { warnings } = compile(`${HEADERS} ${PARSER} field_list l { ${entries} }
    field_list_calculation h { input { l; } algorithm : crc16; output_width : 16; }
    action_selector pick { selection_key : h; } action nop() { }
    action_profile p { actions { nop; } dynamic_action_selection : pick; }
    table t { reads { d.a : exact; } action_profile : p; } control ingress { apply(t); }`);
  expect(warnings.map(({ message }) => message)).toEqual(messages);
});
