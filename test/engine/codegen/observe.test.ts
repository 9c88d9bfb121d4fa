import { describe, expect, it } from "vitest";
import { SwitchState } from "../../../src/engine/state/switch-state.js";
import type { TraceStep } from "../../../src/engine/trace.js";
import { loadSource, v1modelSource, type Parts } from "../../harness.js";

function observe(parts: Parts, packet = "01020304") {
  const pipeline = loadSource(v1modelSource(parts));
  const hazards: string[] = [];
  const datapath = pipeline.compile({ trace: true, coverage: true })(new SwitchState(pipeline, 0), {
    transmit: () => undefined,
    log: () => undefined,
    digest: () => undefined,
    hazard: ({ message }) => hazards.push(message),
  });
  datapath.process(0, Buffer.from(packet, "hex"));
  const stepsOf = <Kind extends TraceStep["kind"]>(kind: Kind) =>
    datapath.journey.filter((step): step is TraceStep & { kind: Kind } => step.kind === kind);
  return { hazards, stepsOf, coverage: datapath.coverage };
}

describe("a trace", () => {
  it("has each change with its old and new value, and only the changed fields of a whole header", () => {
    const { stepsOf } = observe({
      ingress: "bit<8> x = 7; h.d.a = x; h.d = { 7, 2, 9, 4 }; mark_to_drop(std);",
    });
    expect(stepsOf("set").map(({ field, before }) => `${field.name} ${before.value} ${field.value}`)).toEqual(
      ["x 0 7", "h.d.a 1 7", "h.d.c 3 9", "std.egress_spec 0 511", "std.mcast_grp 0 0"],
    );
  });

  it("does not change a hash that leaves out a field of an invalid header", () => {
    const { stepsOf } = observe({
      headers: "byte_t x;",
      ingress: "hash(h.d.a, HashAlgorithm.xor16, 8w0, { h.x.v, h.d.b, h.d.c }, 16w256);",
    });
    expect(stepsOf("set").map(({ field }) => field.value)).toEqual([3n]);
  });

  it("has branches, validity and extern calls", () => {
    const { stepsOf } = observe({
      locals: "register<bit<8>>(4) r;",
      ingress: "if (h.d.isValid() && h.d.a + 1 > 1) { r.write(2, h.d.b); h.d.setInvalid(); }",
    });
    expect(stepsOf("branch")).toMatchObject([
      { subject: "h.d.isValid() && ((h.d.a + 1) > 1)", outcome: "true" },
    ]);
    expect(stepsOf("extern")).toMatchObject([{ name: "I.r.write", args: [{ value: 2n }, { value: 2n }] }]);
    expect(stepsOf("validity")).toMatchObject([{ header: "h.d", valid: false }]);
  });

  it("names the nearest entry of a miss, and the field that kept it from matching", () => {
    const locals = `table t {
      key = { h.d.a : exact; h.d.b : ternary; }
      actions = { NoAction; }
      const entries = { (9, 9) : NoAction; (1, 0xf0) : NoAction; (1, 3) : NoAction; }
    }`;
    const [lookup] = observe({ locals, ingress: "t.apply();" }).stepsOf("table");
    expect(lookup.nearest).toMatchObject({ match: [{ value: 1n }, { value: 3n }], differing: [1] });
  });
});

describe("hazards", () => {
  const shared = {
    headers: "byte_t x; byte_t[2] s;",
    locals: "register<bit<8>>(4) r; action keep(inout bit<8> y) { } action lose(out bit<8> y) { }",
  };

  it.each([
    ["h.d.a = h.x.v;", "'h.x.v' is read, but its header is invalid"],
    ["bit<8> y; h.d.a = y;", "'y' is read, but it was never given a value"],
    ["bit<8> y; y += 1;", "'y' is read"],
    ["bit<8> y; keep(y); h.d.a = y;", "'y' is read"],
    ["bit<8> y; y[3:0] = 1; h.d.a = y;", "'y' is read"],
    ["lose(h.d.a);", "'h.d.a' is read"],
    ["h.x.setValid();", "'h.x.v' is read"],
    ["byte_t y; y.setValid(); h.x = y;", "'h.x.v' is read"],
    ["hash(h.d.a, HashAlgorithm.crc16, 8w0, { h.x.v }, 8w4);", "'h.x.v' is read"],
    ["h.d.a = h.s[h.d.b].v;", "index 2 is out of range for 'h.s', whose size is 2"],
    ["r.write((bit<32>)h.d.d, 1);", "index 4 is out of range for 'I.r', whose size is 4"],
  ])("%s is one", (ingress, message) => {
    expect(observe({ ...shared, ingress }).hazards).toEqual([expect.stringContaining(message)]);
  });

  it.each([
    "if (h.x.isValid() && h.x.v == 1) { h.d.a = h.x.v; }",
    "bit<8> y; keep(y); y = 1; h.d.a = y;",
    "bit<8> y; y[3:0] = 1; h.d.a[3:0] = y[3:0]; y[7:4] = 2; h.d.b = y;",
    "h.x.setValid(); h.x.v = 1; h.s[0] = h.x; h.s.push_front(1);",
    "byte_t y; h.x = y; r.read(h.d.a, 3);",
  ])("%s has none", (ingress) => {
    expect(observe({ ...shared, ingress }).hazards).toEqual([]);
  });
});

describe("coverage", () => {
  it("counts the sides of a branch, the statements in them, and transitions", () => {
    const { coverage } = observe({ ingress: "if (h.d.a == 1) { h.d.b = 0; } else { h.d.c = 0; }" });
    const counted = coverage.points.map(
      ({ kind, label }, index) => `${kind} ${label} ${coverage.counts[index]}`,
    );
    expect(counted).toEqual([
      "statement  1",
      "transition default: accept 1",
      "statement  1",
      "branch true 1",
      "statement  1",
      "branch false 0",
      "statement  0",
      "statement  1",
    ]);
  });
});
