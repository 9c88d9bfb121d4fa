import { expect, test } from "vitest";
import { switchFor } from "../../harness.js";
import { always, HEADERS, running } from "./programs.js";

/** Each control sends to the port of its number. */
const CONTROLS = [1, 2]
  .map(
    (port) =>
      `${always(`t${port}`, `standard_metadata.egress_spec = ${port};`)} control c${port} { apply(t${port}); }`,
  )
  .join(" ");

function switchWith(parser: string) {
  return switchFor(`${HEADERS} ${CONTROLS} ${parser}`);
}

test("a case is one number for all keys, and the parser chooses the control", () => {
  const device = switchWith(`parser start { extract(d);
    return select(latest.a, current(4, 4)) { 0x123, 0x450 mask 0xff0 : c2; default : c1; } }`);
  const ports = ["12000000f3", "12000000f4", "4500000009"].map((packet) => device.send(packet)[0]?.[0]);
  expect(ports).toEqual(["2", "1", "2"]);
});

test("a value set matches what the control plane put in it", () => {
  const device = switchWith(
    "parser_value_set v; parser start { extract(d); return select(d.a, d.b) { v : c2; default : c1; } }",
  );
  expect(device.send("01020000")).toEqual(["1:01020000"]);
  device.state.valueSet("v").add(0x0102n);
  expect(device.send("01020000")).toEqual(["2:01020000"]);
});

const FAULTY = `header_type v_t { fields { len : 8; rest : *; } length : len; max_length : 3; } header v_t v;
  field_list l { d.b; } field_list_calculation same { input { l; } algorithm : identity; output_width : 8; }
  calculated_field d.c { verify same; }
  parser start { extract(d); return select(d.a) { 0 : c1; 1 : variable; 2 : loop; 3 : parse_error mine; } }
  parser variable { extract(v); return c1; }
  parser loop { extract(s[next]); return loop; }`;

const FAULTS = {
  p4_pe_out_of_packet: "00",
  p4_pe_unhandled_select: "09000000",
  p4_pe_header_too_long: "0100000004000000",
  p4_pe_header_too_short: "0100000000",
  p4_pe_index_out_of_bounds: "0200000001020304",
  p4_pe_checksum: "00010000",
  mine: "03000000",
};

test.each(Object.entries(FAULTS))("%s runs its own handler, or else the default", (exception, packet) => {
  const own = `parser_exception ${exception} { return c2; }`;
  const fallback = "parser_exception p4_pe_default { parser_drop; }";
  expect(switchWith(`${FAULTY} ${own} ${fallback}`).send(packet)).toEqual([`2:${packet}`]);
  const device = switchWith(`${FAULTY} ${fallback}`);
  expect(device.send(packet)).toEqual([]);
  expect(device.send("0100000003aabb")).toEqual(["1:0100000003aabb"]);
});

test("without a handler, 'parse_error' drops and a short packet goes on", () => {
  const device = switchWith(FAULTY);
  expect([device.send("03000000"), device.send("00")]).toEqual([[], ["1:00"]]);
});

const BRANCHES = `parser start { extract(d); return select(d.a) { 1 : px; 2 : py; default : ingress; } }
  parser px { extract(x); return ingress; }`;
const ADD_BOTH = "add_header(x); x.v = 0xaa; add_header(y); y.v = 0xbb;";

test.each([
  ["the parse graph orders them", "parser py { extract(y); return px; }", "00000000bbaa"],
  ["a later case comes first, as in p4c", "parser py { extract(y); return ingress; }", "00000000bbaa"],
  ["one is never extracted", "parser py { return ingress; }", "00000000aa"],
  [
    "the pragma orders them",
    "\n@pragma header_ordering x y d\nparser py { extract(y); return px; }",
    "aabb00000000",
  ],
  [
    "the pragma leaves one out",
    "\n@pragma header_ordering x d\nparser py { extract(y); return px; }",
    "aa00000000bb",
  ],
])("headers are emitted when %s", (_, py, bytes) => {
  expect(switchFor(running(ADD_BOTH, py, BRANCHES)).send("00000000")).toEqual([`0:${bytes}`]);
});
