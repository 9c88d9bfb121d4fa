import { describe, expect, test } from "vitest";
import type { Fault } from "../../src/fuzz/judging/fault.js";
import { minimise } from "../../src/fuzz/minimise.js";
import { Search } from "../../src/fuzz/search/search.js";
import { subjectOf, type Subject } from "../../src/fuzz/subject.js";
import { loadSource, v1modelSource, type Parts } from "../harness.js";

const WIDE: Parts = {
  declarations: "header wide_t { bit<32> x; bit<32> y; bit<128> z; } header tag_t { bit<16> v; }",
  headers: "wide_t w; tag_t tag;",
  metadata: "bit<16> vrf; bit<16> hop;",
  states: `state start { packet.extract(h.d); transition select(h.d.a) { 0x77: wide; 0x78: tag; default: accept; } }
    state wide { packet.extract(h.w); transition accept; }
    state tag { packet.extract(h.tag); transition accept; }`,
};

const SECOND_PASS = `state start { packet.extract(h.d); transition select(std.instance_type) { 4: wide; default: accept; } }
    state wide { packet.extract(h.w); transition accept; }`;

const TABLES = `action vrf(bit<16> v) { m.vrf = v; } action hop(bit<16> v) { m.hop = v; }
  table ports { key = { std.ingress_port : exact; } actions = { vrf; NoAction; } const default_action = NoAction; }
  table routes { key = { m.vrf : exact; h.w.x : lpm; } actions = { hop; NoAction; } const default_action = NoAction; }`;

function programWith(ingress: string, more: Parts = {}) {
  return loadSource(v1modelSource({ ...WIDE, ...more, ingress: `if (h.w.isValid()) { ${ingress} }` }));
}

async function firstFinding(subject: Subject, runs = 60_000) {
  const search = new Search(subject, { seed: 1, runs });
  for await (const sighting of search.sightings()) {
    const { fault, scenario } = await minimise(search.runner, sighting);
    return { kind: fault.kind, settings: scenario.settings.length, steps: scenario.steps.length };
  }
  return undefined;
}

describe("finds, with the fewest settings and steps", () => {
  const REGISTER = { locals: "register<bit<8>>(256) r;" };
  const WIDE_REGISTER = { locals: "register<bit<32>>(256) wide;" };
  test.each<[string, string, Parts, Fault["kind"], number, number]>([
    ["a wide constant", "assert(h.w.z != 0x20010db8_00000000_12345678_9abcdef0);", {}, "assert", 0, 1],
    ["a sum and an xor", "assert((h.w.x ^ h.w.y) + 77 != 0xdeadbeef);", {}, "assert", 0, 1],
    ["a product", "assert(h.w.x * 2654435761 + 5 != 0x1badf00d);", {}, "assert", 0, 1],
    [
      "a CRC",
      "bit<32> sum; hash(sum, HashAlgorithm.crc32, 32w0, { h.w.x }, 33w0x100000000); assert(sum != 0x12345678);",
      {},
      "assert",
      0,
      1,
    ],
    [
      "fields that must stay equal",
      "if (h.w.x == h.w.y + 1) { assert(h.w.y != 0x31415926); }",
      {},
      "assert",
      0,
      1,
    ],
    [
      "two entries in a chain",
      "ports.apply(); routes.apply(); if (m.vrf == 700) { assert(m.hop != 12345); }",
      { locals: TABLES },
      "assert",
      2,
      1,
    ],
    [
      "three packets in one cell",
      `bit<32> at = (bit<32>)h.d.b; bit<8> step; r.read(step, at);
       if (step == 0 && h.w.x == 1111) { r.write(at, 1); }
       if (step == 1 && h.w.x == 2222) { r.write(at, 2); }
       assert(step != 2 || h.w.x != 3333);`,
      REGISTER,
      "assert",
      0,
      3,
    ],
    ["a count", "bit<8> n; r.read(n, 0); r.write(0, n + 1); assert(n < 30);", REGISTER, "assert", 0, 31],
    [
      "xors and shifts around a sum",
      "bit<32> v = h.w.x; v = v ^ (v >> 13); v = v + 0x1234567; v = v ^ (v << 7); assert(v != 0x8badf00d);",
      {},
      "assert",
      0,
      1,
    ],
    [
      "two equations at once",
      "assert(h.w.x + h.w.y != 0x12345678 || h.w.x - h.w.y != 0xabcdee);",
      {},
      "assert",
      0,
      1,
    ],
    [
      "a remainder of a CRC, and one of its fields",
      `bit<32> sum; hash(sum, HashAlgorithm.crc32, 32w0, { h.w.x, h.w.y }, 32w10000019);
       assert(sum != 7654321 || h.w.y != 0x31415926);`,
      {},
      "assert",
      0,
      1,
    ],
    [
      "a value that another packet has stored in the cell",
      `bit<32> v; if (h.d.c == 1) { wide.write((bit<32>)h.d.b, h.w.x); }
       if (h.d.c == 2) { wide.read(v, (bit<32>)h.d.d); assert(v != 0xcafebabe || h.d.d != 77); }`,
      WIDE_REGISTER,
      "assert",
      0,
      2,
    ],
    [
      "a reply in a hashed flow",
      `bit<32> at; bit<32> v;
       if (h.d.c == 1) { hash(at, HashAlgorithm.crc32, 32w0, { h.w.x, h.w.y }, 32w256); wide.write(at, 5); }
       hash(at, HashAlgorithm.crc32, 32w0, { h.w.y, h.w.x }, 32w256); wide.read(v, at);
       assert(h.d.c != 2 || v != 5 || h.w.x != 0x08080404);`,
      WIDE_REGISTER,
      "assert",
      0,
      2,
    ],
    [
      "a count that another packet reads",
      "bit<8> n; r.read(n, 0); if (h.w.x == 53) { r.write(0, n + 1); } assert(h.w.x != 54 || n != 37);",
      REGISTER,
      "assert",
      0,
      38,
    ],
    [
      "packets that each follow on from the last",
      `bit<32> last; bit<8> n; wide.read(last, 0); r.read(n, 0); n = h.w.x == last + 1460 ? n + 1 : 0;
       wide.write(0, h.w.x); r.write(0, n); assert(n != 4);`,
      { locals: REGISTER.locals + WIDE_REGISTER.locals },
      "assert",
      0,
      4,
    ],
    [
      "a group that a field names",
      "std.mcast_grp = h.w.x[15:0];",
      { egress: "assert(std.egress_rid != 4321 || h.w.x != 0xfff0);" },
      "assert",
      1,
      1,
    ],
    ["a step of time", "assert(std.ingress_global_timestamp != 7654321);", {}, "assert", 0, 2],
    ["a replica", "std.mcast_grp = 777;", { egress: "assert(std.egress_rid != 4321);" }, "assert", 1, 1],
    [
      "a field that only a second pass parses",
      "assert(h.w.y != 0x27182818);",
      {
        egress:
          "if (h.d.isValid() && std.instance_type == 0 && h.d.a == 0x55) { h.d.a = 0; recirculate_preserving_field_list(0); }",
        states: SECOND_PASS,
      },
      "assert",
      0,
      1,
    ],
    ["an index", "if (h.w.x == 9999) { r.write((bit<32>)h.d.b + 1, 1); }", REGISTER, "out_of_range", 0, 1],
    ["a loop", "if (h.w.x == 4001) { resubmit_preserving_field_list(0); }", {}, "endless", 0, 1],
    [
      "a read that matters only as one value",
      "if (h.tag.v == 8080) { mark_to_drop(std); }",
      {},
      "undefined",
      0,
      1,
    ],
  ])("%s", async (_, ingress, more, kind, settings, steps) => {
    expect(await firstFinding(subjectOf(programWith(ingress, more)))).toEqual({ kind, settings, steps });
  });
});

describe("finds nothing", () => {
  test.each([
    ["in a read that changes nothing", "m.hop = h.tag.v; std.egress_spec = (bit<9>)(h.tag.v & 0);"],
    ["in what an assumption rules out", "assume(h.w.x != 5); assert(h.w.x != 5);"],
  ])("%s", async (_, ingress) => {
    expect(await firstFinding(subjectOf(programWith(ingress)), 4_000)).toBeUndefined();
  });

  test("of a kind that is allowed", async () => {
    const subject = subjectOf(programWith("assert(h.w.x != 5);"), { allowed: ["assert"] });
    expect(await firstFinding(subject, 4_000)).toBeUndefined();
  });
});
