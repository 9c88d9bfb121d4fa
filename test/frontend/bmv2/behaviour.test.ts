import { describe, expect, it } from "vitest";
import { loadSource } from "../../harness.js";
import { A, assign, B, C, D, entry, EXTRACT_D, field, hex, jsonProgram, jsonSwitch } from "./json-program.js";
import { named, operation, primitive, state, withTable, type Json, type JsonParts } from "./json-program.js";

/** The bytes that leave port 0. */
function through(parts: JsonParts, packet: string): string {
  return jsonSwitch(parts).send(packet).join().replace(/^0:/, "");
}

const number = (condition: Json): Json => operation("b2d", null, condition);

describe("expressions, with a = 0xf0, b = 0x20 and c = -2", () => {
  const sum = operation("+", A, B);
  const header = (name: string): Json => named("header", name);
  it.each<[string, Json, string]>([
    ["cuts a sum when it is stored", sum, "10"],
    ["keeps the carry until then", operation(">>", sum, hex("0x4")), "11"],
    ["compares without wrapping", number(operation(">", sum, hex("0xff"))), "01"],
    ["goes below zero", number(operation("<", operation("-", B, A), hex("0x0"))), "01"],
    ["extends a sign", operation(">>", C, hex("0x1")), "ff"],
    ["takes a negative constant", number(operation("==", C, hex("-0x2"))), "01"],
    ["negates", operation("-", null, B), "e0"],
    ["complements", operation("~", null, B), "df"],
    ["divides", operation("/", A, B), "07"],
    ["shifts far and back", operation(">>", operation("<<", A, hex("0x64")), hex("0x68")), "0f"],
    ["wraps to a signed width", operation(">>", operation("two_comp_mod", A, hex("0x8")), hex("0x4")), "ff"],
    ["saturates unsigned", operation("usat_cast", sum, hex("0x8")), "ff"],
    ["saturates signed", operation("sat_cast", operation("-", C, A), hex("0x8")), "80"],
    ["chooses", operation("?", A, B, operation("not", null, operation("d2b", null, C))), "20"],
    ["finds a header equal to itself", number(operation("==", header("d"), header("d"))), "01"],
    ["finds invalid headers not equal", number(operation("==", header("s[0]"), header("s[1]"))), "00"],
    ["finds invalid headers unequal", number(operation("!=", header("s[0]"), header("s[1]"))), "01"],
    ["reads validity", field("d", "$valid$"), "01"],
  ])("%s", (_, value, result) => {
    expect(through({ primitives: [assign(A, value)] }, "f020fe00")).toBe(`${result}20fe00`);
  });
});

describe("primitives", () => {
  const stack = named("header_stack", "s");
  const add = (name: string): Json => primitive("add_header", named("header", name));
  const increment = primitive("add_to_field", A, hex("0x1"));
  const cell = operation("access_field", operation("dereference_header_stack", stack, A), 0);
  const loop = [
    primitive("_jump_if_zero", B, hex("0x4")),
    increment,
    primitive("subtract_from_field", B, hex("0x1")),
    primitive("_jump", hex("0x0")),
  ];
  it.each<[string, Json[], string]>([
    ["saturate a field", [primitive("add_to_field", D, hex("0xff"))], "010203ff"],
    ["jump", loop, "03000304"],
    ["remove a header", [primitive("remove_header", named("header", "d")), add("s[1]")], "00"],
    ["write through an index", [add("s[0]"), add("s[1]"), assign(cell, hex("0x7"))], "010203040007"],
    [
      "push a stack",
      [add("s[0]"), assign(field("s[0]", "v"), B), primitive("push", stack, hex("0x1")), add("s[0]")],
      "010203040002",
    ],
    ["keep one member of a union", [add("u.x"), assign(field("u.x", "v"), B), add("u.y")], "0102030400"],
    ["truncate", [primitive("truncate", hex("0x3"))], "010203"],
    ["drop", [primitive("mark_to_drop", named("header", "standard_metadata"))], ""],
  ])("%s", (_, primitives, result) => {
    expect(through({ primitives }, "01020304")).toBe(result);
  });

  it("keep a register between packets, and leave the target of a read out of range alone", () => {
    const register = named("register_array", "r");
    const device = jsonSwitch({
      primitives: [primitive("register_read", B, register, A), primitive("register_write", register, A, D)],
      top: { register_arrays: [{ name: "r", size: 2, bitwidth: 8 }] },
    });
    const outputs = ["01aa0007", "01aa0008", "02aa0009"].flatMap((packet) => device.send(packet));
    expect(outputs).toEqual(["0:01000007", "0:01070008", "0:02aa0009"]);
  });

  it("hash into a range", () => {
    const hash = primitive(
      "modify_field_with_hash_based_offset",
      B,
      hex("0x10"),
      named("calculation", "h"),
      hex("0x5"),
    );
    const top = { calculations: [{ name: "h", algo: "identity", input: [A] }] };
    expect(through({ primitives: [hash], top }, "07000000")).toBe("07120000");
  });

  it.each<[string, unknown, string]>([
    ["a is {}", [A], "a is 1"],
    ["no values", [], "no values"],
    ["no values", {}, "no values"],
  ])("log '%s' with %j", (message, value, logged) => {
    const log = primitive("log_msg", named("string", message), { type: "parameters_vector", value });
    const device = jsonSwitch({ primitives: [log] });
    device.send("01020304");
    expect(device.messages).toEqual([logged]);
  });

  it("exit after the action, and run no later node", () => {
    const action_calls = [
      { name: "run", action_id: 0, next_node: "later" },
      { name: "later", action_id: 1, next_node: null },
    ];
    const parts = (first: Json[]): JsonParts => ({
      primitives: first,
      actions: [{ name: "later", primitives: [increment] }],
      ingress: { action_calls },
    });
    expect(through(parts([increment]), "00000000")).toBe("02000000");
    expect(through(parts([increment, primitive("exit")]), "00000000")).toBe("01000000");
  });
});

describe("parsers", () => {
  const showError = [assign(B, field("standard_metadata", "parser_error"))];

  it("try the default last, and pad each part of a key to bytes", () => {
    const transitions = [
      { type: "default", next_state: null },
      { type: "hexstr", value: "0x010a", mask: "0x0f0f", next_state: "more" },
    ];
    const transition_key = [A, { type: "lookahead", value: [0, 4] }];
    const states = [
      state("start", [EXTRACT_D], { transition_key, transitions }),
      state("more", [primitive("advance", hex("0x8"))]),
    ];
    expect(through({ states }, "f1000000a055")).toBe("f100000055");
    expect(through({ states }, "f1000000b055")).toBe("f1000000b055");
  });

  it("take a header's length from its own fields", () => {
    const states = [state("start", [EXTRACT_D, primitive("extract", named("regular", "v"))])];
    const primitives = [primitive("remove_header", named("header", "v"))];
    expect(through({ states, primitives }, "00000000 02aabb cc")).toBe("00000000cc");
  });

  it("give the program its own code for each error", () => {
    const errors = Object.entries({ NoError: 9, Odd: 5, PacketTooShort: 7 });
    const verify = primitive("verify", operation("==", A, hex("0x0")), hex("0x5"));
    const states = [state("start", [EXTRACT_D, verify, primitive("extract", named("stack", "s"))])];
    const device = jsonSwitch({ states, primitives: showError, top: { errors } });
    const outputs = ["00000000ff", "01000000ff", "00000000"].flatMap((packet) => device.send(packet));
    expect(outputs).toEqual(["0:00090000ff", "0:01050000ff", "0:00070000"]);
  });
});

describe("tables", () => {
  it("let the smaller priority win", () => {
    const entries = [
      entry({ match_type: "ternary", key: "0x00", mask: "0x00" }, "0xaa", 2),
      entry({ match_type: "ternary", key: "0x01", mask: "0x01" }, "0xbb", 1),
    ];
    expect(through(withTable("ternary", { entries }), "03000000")).toBe("03bb0000");
    expect(through(withTable("ternary", { entries }), "02000000")).toBe("02aa0000");
  });

  it("mask a key, and run the default on a miss", () => {
    const parts = withTable("exact", {
      key: [{ match_type: "exact", target: ["d", "a"], mask: "0x0f" }],
      entries: [entry({ match_type: "exact", key: "0x01" }, "0xaa")],
      default_entry: { action_id: 1, action_data: ["0xdd"] },
    });
    expect(through(parts, "f1000000")).toBe("f1aa0000");
    expect(through(parts, "f2000000")).toBe("f2dd0000");
  });

  it.each([
    ["d", "c"],
    ["s[0]", "v"],
  ])("match %s.%s as 0 once its header is invalid", (header, name) => {
    const parts = withTable("exact", {
      key: [{ match_type: "exact", target: [header, name] }],
      entries: [entry({ match_type: "exact", key: "0x00" }, "0x07")],
    });
    const remove = primitive("primitive", primitive("remove_header", named("header", header)));
    const states = [state("start", [EXTRACT_D, primitive("extract", named("stack", "s")), remove])];
    const setPort = assign(field("standard_metadata", "egress_spec"), { type: "runtime_data", value: 0 });
    const actions = parts.actions?.map((action) => ({ ...action, primitives: [setPort] }));
    expect(jsonSwitch({ ...parts, states, actions }).send("0102030405")).toEqual([
      expect.stringMatching(/^7:/),
    ]);
  });

  it("branch on a hit, and then on a condition", () => {
    const table = {
      entries: [entry({ match_type: "lpm", key: "0x80", prefix_length: 1 }, "0xaa")],
      next_tables: { __HIT__: "test", __MISS__: null },
    };
    const conditionals = [{ name: "test", expression: operation("d2b", null, C), true_next: "run" }];
    const device = jsonSwitch({ ...withTable("lpm", table, { conditionals }), primitives: [assign(D, A)] });
    const outputs = ["81000100", "81000000", "01000100"].flatMap((packet) => device.send(packet));
    expect(outputs).toEqual(["0:81aa0181", "0:81aa0000", "0:01000100"]);
  });

  it.each([true, false])("have timeouts if support_timeout is %s", (support_timeout) => {
    const { resources } = loadSource(jsonProgram(withTable("exact", { support_timeout })), "t.json");
    expect([...(resources.tableOptions?.values() ?? [])]).toEqual([{ hasTimeouts: support_timeout }]);
  });
});

it("updates a checksum only where its condition holds", () => {
  const checksum = { name: "sum", target: ["d", "b"], type: "generic", calculation: "h", verify: false };
  const top = {
    calculations: [{ name: "h", algo: "identity", input: [A] }],
    checksums: [{ ...checksum, if_cond: operation("d2b", null, C) }],
  };
  expect(through({ top }, "07000100")).toBe("07070100");
  expect(through({ top }, "07000000")).toBe("07000000");
});
