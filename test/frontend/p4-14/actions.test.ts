import { expect, test } from "vitest";
import { switchFor } from "../../harness.js";
import { always, HEADERS, PARSER, running } from "./programs.js";

test.each([
  ["modify_field(d.a, d.b);", "0c0c0a03"],
  ["d.a = d.b + 8'1;", "0d0c0a03"],
  ["d.a = 0'0x2a;", "2a0c0a03"],
  ["modify_field(d.a, 0x0f, 0x3c);", "cc0c0a03"],
  ["modify_field_conditionally(d.a, d.d, 1); modify_field_conditionally(d.b, d.c, 1);", "010c0a03"],
  ["modify_field_with_shift(d.a, d.b, 2, 0x0f);", "f30c0a03"],
  ["add_to_field(d.a, 0x11); subtract_from_field(d.b, 13);", "01ff0a03"],
  ["add(d.a, d.b, d.c); subtract(d.b, d.c, -1);", "160b0a03"],
  ["bit_and(d.a, d.b, d.c); bit_or(d.d, d.b, d.c);", "080c0a0e"],
  ["bit_xor(d.a, d.b, d.c); bit_xnor(d.d, d.b, d.c);", "060c0af9"],
  ["bit_nand(d.a, d.b, d.c); bit_nor(d.d, d.b, d.c);", "f70c0af1"],
  ["bit_andca(d.a, d.b, d.c); bit_andcb(d.d, d.b, d.c);", "020c0a04"],
  ["bit_orca(d.a, d.b, d.c); bit_orcb(d.d, d.b, d.c);", "fb0c0afd"],
  ["bit_not(d.a, d.b);", "f30c0a03"],
  ["min(d.a, d.b, d.c); max(d.d, d.b, d.c);", "0a0c0a0c"],
  ["shift_left(d.a, d.b, d.d); shift_right(d.b, d.b, 2);", "60030a03"],
  ["funnel_shift_right(d.a, d.b, d.c, 4);", "c00c0a03"],
  ["modify_field_rng_uniform(d.a, 7, 7); modify_field_from_rng(d.b, 0, 0x04);", "07080a03"],
  ["modify_field(d.a, 1); exit(); modify_field(d.b, 1);", "010c0a03"],
  ["copy_header(m, m); no_op(); truncate(2);", "f00c"],
])("%s", (calls, bytes) => {
  expect(switchFor(running(calls)).send("f00c0a03")).toEqual([`0:${bytes}`]);
});

test("arithmetic is at least as wide as the field that it is assigned to", () => {
  const declarations = "header_type n_t { fields { low : 4; wide : 16; } } metadata n_t n;";
  const calls =
    "n.low = 11; d.a = n.low * 4 - 20; n.wide = (d.b + d.c) >> 1; d.b = n.wide; d.c = (d.c + d.d) >> 1;";
  expect(switchFor(running(calls, declarations)).send("00f0f0f0")).toEqual(["0:18f070f0"]);
});

test("saturating fields stop at their limits", () => {
  const declarations =
    "header_type n_t { fields { u : 8 (saturating); i : 8 (signed, saturating); } } metadata n_t n;";
  const calls = `n.u = 250; add_to_field(n.u, 9); d.a = n.u; n.u = 2; add_to_field(n.u, -3); d.b = n.u;
    n.i = 120; add(n.i, n.i, 9); d.c = n.i; n.i = -120; subtract_from_field(n.i, 9); d.d = n.i;`;
  expect(switchFor(running(calls, declarations)).send("00000000")).toEqual(["0:ff007f80"]);
});

test("a called action takes fields, headers and objects", () => {
  const declarations = `register r { width : 16; instance_count : 4; }
    action swap(p, q, via) { register_write(via, 1, p); modify_field(p, q); register_read(q, via, 1); }
    action bump(h, by) { add_to_field(h.d, by); }`;
  expect(switchFor(running("swap(d.a, d.b, r); bump(d, d.c + 1);", declarations)).send("01020304")).toEqual([
    "0:02010308",
  ]);
});

test("a register with a layout holds a whole header", () => {
  const declarations = "register r { layout : data_t; instance_count : 2; }";
  const device = switchFor(
    running("register_read(m, r, 0); register_write(r, 0, d); d.a = m.d;", declarations),
  );
  expect([...device.send("01020304"), ...device.send("05060708")]).toEqual(["0:00020304", "0:04060708"]);
});

test("stacks: pushed elements are valid, and 'last' is the last valid one", () => {
  const parser = "parser start { extract(d); extract(s[next]); extract(s[next]); return ingress; }";
  const send = (calls: string) => switchFor(running(calls, "", parser)).send("00000000 0a 0b");
  expect(send("d.a = s[last].v; push(s, 1); s[0].v = 9; d.b = s[last].v;")).toEqual(["0:0b0b0000090a0b"]);
  expect(send("pop(s); copy_header(s[2], s[0]); remove_header(d);")).toEqual(["0:0b0b"]);
});

test("hashes and checksums open inner lists, headers, constants and the payload", () => {
  const declarations = `field_list inner { d.a; 8'2; } field_list outer { inner; payload; }
    field_list_calculation sum { input { outer; } algorithm : xor16; output_width : 16; }
    field_list_calculation own { input { inner; } algorithm : identity; output_width : 16; }
    calculated_field d.d { update sum if (d.a == 1); }`;
  const device = switchFor(running("modify_field_with_hash_based_offset(d.b, 16, own, 5);", declarations));
  expect(device.send("01000000 0005")).toEqual(["0:011300070005"]);
  expect(device.send("00000000 0005")).toEqual(["0:001200000005"]);
});

test("a digest is named after its field list", () => {
  const device = switchFor(running("generate_digest(0, learn);", "field_list learn { d.a; m.a; }"));
  device.send("07000000");
  expect(device.messages).toEqual(["learn a=7,a_0=0"]);
});

test("a resubmit keeps the listed metadata, and initial values fill the rest", () => {
  const device = switchFor(`${HEADERS} ${PARSER} metadata data_t n { a : 1; b : 2; }; field_list kept { n.a; }
    ${always("again", "n.a = 8; n.b = 9; resubmit(kept);")} ${always("show", "d.a = n.a; d.b = n.b;")}
    control ingress { if (standard_metadata.instance_type == 0 and d.d == 1) { apply(again); } else { apply(show); } }`);
  expect(device.send("00000000")).toEqual(["0:01020000"]);
  expect(device.send("00000001")).toEqual(["0:08020001"]);
});

test("intrinsic fields are the target's own, and obsolete ones are plain metadata", () => {
  const declarations =
    "header_type i_t { fields { mcast_grp : 4; mcast_hash : 16; } } metadata i_t intrinsic_metadata;";
  const send = (calls: string) => switchFor(running(calls, declarations)).send("00000000");
  expect(send("intrinsic_metadata.mcast_hash = 5; d.a = intrinsic_metadata.mcast_hash;")).toEqual([
    "0:05000000",
  ]);
  // No such group exists, so nothing leaves.
  expect(send("intrinsic_metadata.mcast_grp = 1;")).toEqual([]);
});
