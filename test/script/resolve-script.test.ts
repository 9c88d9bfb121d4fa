import { describe, expect, it } from "vitest";
import { errorsOf, operationOf, resolve } from "./sample-schema.js";

function matchOf(text: string) {
  const operation = operationOf(text);
  return operation.kind === "insertEntry" ? operation.key.match : undefined;
}

describe("packets", () => {
  it.each(["0a0B 0c", "0 a0b0 C # note", "0x0a0b 0X0c", "0a:0b:0c", "\t0a\t0b0c\t"])("reads %j", (data) => {
    expect(resolve(`PACKET 1 ${data}`).test.steps).toMatchObject([
      { kind: "send", port: 1, bytes: Buffer.from([10, 11, 12]) },
    ]);
  });

  it.each([
    ["expect 2", "", false],
    ["expect 2 0A*b 0", "0a*b0", false],
    ["expect 2 0b 01$ # note", "0b01", true],
  ])("reads %j", (text, digits, exact) => {
    expect(resolve(text).test.steps).toMatchObject([{ kind: "expect", port: 2, pattern: { digits, exact } }]);
  });

  it("finds captures from the file that names them", () => {
    expect(resolve('packet 0 in.pcap\nexpect 1 "a #b/out" # note').test.steps).toMatchObject([
      { kind: "sendCapture", path: "dir/in.pcap" },
      { kind: "expectCapture", path: "dir/a #b/out" },
    ]);
  });
});

describe("add", () => {
  it.each([
    ["0x08**", 0x800n, 0xff00n],
    ["0x1", 1n, 0xfn],
    ["0B1*", 2n, 2n],
    ["2048", 0x800n, 0xffffn],
    ["0x1234 &&& 0xff00", 0x1200n, 0xff00n],
    ["0x1234/4", 0x1000n, 0xf000n],
    ["*", 0n, 0n],
  ])("reads the ternary value %s", (text, value, mask) => {
    expect(matchOf(`add acl 1 type:${text} drop()`)).toEqual([
      { kind: "ternary", value, mask },
      { kind: "range", low: 0n, high: 0xffffn },
    ]);
  });

  it.each([
    ["routes dst:0x0a01****", 0x0a010000n, 16],
    ["routes dst:10.1.2.3/16", 0x0a010000n, 16],
    ["routes dst:0x0a******/8", 0x0a000000n, 8],
    ["routes dst:10.1.2.3", 0x0a010203n, 32],
    ["routes 1 dst:10.0.0.0&&&255.0.0.0", 0x0a000000n, 8],
    ["odd vrf:0x3f*", 0x3f0n, 6],
  ])("reads the prefix in %s", (text, value, prefixLength) => {
    expect(operationOf(`add ${text} drop()`)).toMatchObject({
      key: { match: [{ kind: "lpm", value, prefixLength }], priority: 0 },
    });
  });

  it.each(["5->9", "5..9", "0x5 .. 9", "5 -> 9"])("reads the range %s", (text) => {
    expect(matchOf(`add acl 1 port:${text} drop()`)?.[1]).toEqual({ kind: "range", low: 5n, high: 9n });
  });

  it.each(["hdr.h.$valid$", "h.$valid$", "hdr.h.valid", "hdr.h", "valid", "h", '"hdr.h.isValid()"'])(
    "finds the validity key as %s",
    (name) => {
      const match = matchOf(`add tags tag$0.id:1 hdr.tag[1].id:2 ${name}:1 drop()`);
      expect(match).toMatchObject([{ value: 1n }, { value: 2n }, { value: 1n }]);
    },
  );

  it("masks the entry of a masked key", () => {
    expect(matchOf('add "in.masked" "meta.id & 15":0xf1 drop()')).toEqual([{ kind: "exact", value: 1n }]);
  });

  it("runs on over lines, and takes arguments in any order", () => {
    expect(
      operationOf("\nadd routes # note\n  dst:1/32\n\n  fwd(port: 2,\n mac:0:1:2:3:4:ff)\n = A"),
    ).toMatchObject({
      table: "in.routes",
      effect: { action: "in.ip_fwd", args: [0x0001020304ffn, 2n] },
      origin: { file: "dir/t.stf", line: 2 },
    });
  });

  it("orders with table_add as under p4c's runner", () => {
    expect(operationOf("add acl 9990 type:0x0800 drop()")).toEqual(
      operationOf("table_add acl drop 0x800&&&0xffff 0->65535 => 10"),
    );
  });

  it.each([
    ["add acl 1 type:0x800 drop()", "only the low 12 of the 16 bits"],
    ["add routes dst:0x0a drop()", "the first 8 of the 32 bits"],
    ["add tags tag$0.id:1 valid:1 drop()", "'hdr.tag[1].id' is not given"],
    ["add routes dst:1/32 dst:2/32 drop()", "given twice"],
    ["expect 1 abc $", "no packet can match"],
  ])("warns of %s", (text, message) => {
    expect(resolve(text).warnings).toMatchObject([{ message: expect.stringContaining(message) }]);
  });
});

it("resolves the other statements", () => {
  const text = `add routes dst:1/32 drop() = A
    check_counter hits($A) BYTES >= 0x10
    check_counter "in.ports"(3)
    setdefault in.last NoAction()
    wait
    no_packet
    remove all
    advance 1.001 s`;
  expect(resolve(text).test.steps).toMatchObject([
    { label: "A" },
    { counter: "in.hits", cell: { label: "A" }, condition: { unit: "bytes", comparison: ">=", value: 16n } },
    { counter: "in.ports", cell: { index: 3 }, condition: undefined },
    { operation: { kind: "setDefault", table: "in.last", effect: { action: "NoAction" } } },
    { kind: "wait" },
    { kind: "expectSilence" },
    { operation: { kind: "clearAllTables" } },
    { kind: "advance", microseconds: 1_001_000 },
  ]);
});

describe("errors", () => {
  it.each([
    ["pakcet 0 00", "1:1 unknown statement 'pakcet' (did you mean 'packet'?)"],
    ["// note", "1:1 unknown statement '//' (comments start with '#')"],
    ["packet 0 0a0", "1:10 the packet has an odd number"],
    ["packet 0 0x1 0x2", "1:10 '0x1' has an odd number"],
    ["packet 0 0a **", "1:13 a packet that is sent cannot hold '*'"],
    ["packet 0 0a 0g", "1:14 'g' is not a hex digit"],
    ["packet 0", "1:1 the packet has no data"],
    ["packet 0a0b", "1:8 expected a port number"],
    ["expect 0 00 $ 00", "1:13 '$' can only end"],
    ["packet 512 00", "1:8 port 512 is out of range"],
    ["wait 5", "1:6 expected the end of the line"],
    ["advance 5", "1:9 '5' is not a duration"],
    ["advance 0.5us", "1:9 0.5us is not a whole number"],
    ["add routs dst:1/8 drop()", "1:5 the program has no table 'routs' (did you mean 'in.routes'?)"],
    ["setdefault last drop()", "1:12 the table name 'last' is ambiguous (it fits 'in.last', 'out.last')"],
    ["add tags id:1 drop()", "1:10 the key name 'id' is ambiguous"],
    ["add tags tag$0.id:0x1** drop()", "1:19 'hdr.tag[0].id' is an exact key"],
    ["add tags tag$0.id:0x1000 drop()", "1:19 0x1000 is too wide"],
    ["add tags tag$0.id:010 drop()", "1:19 '010' could be decimal or octal"],
    ["add routes dst:5 drop()", "1:16 the lpm key 'hdr.ip.dst' needs a prefix length"],
    ["add routes dst:5/33 drop()", "1:16 prefix length 33 is out of range"],
    ["add routes dst:5&&&5 drop()", "1:16 'hdr.ip.dst' is an lpm key"],
    ["add routes dst:0x0a******/16 drop()", "1:16 '0x0a******' has a '*' within the prefix"],
    ["add acl type:1 drop()", "1:5 the priority is missing"],
    ["add acl 1 port:9..5 drop()", "1:16 the range for 'hdr.tcp.port' is empty"],
    ["add routes dst:1/8 fwd(port:1)", "1:20 the argument 'mac' is missing"],
    [
      "add routes dst:1/8 fwd(prt:1)",
      "1:24 action 'in.ip_fwd' has no parameter 'prt' (did you mean 'port'?)",
    ],
    ["add routes dst:1/8 fwd(mac:0x*, port:1)", "1:28 'mac' needs one value"],
    ["add routes dst:1/8 fwd(mac:1 port:1)", "1:30 expected ',' or ')'"],
    ["add routes dst:1/8 NoAction()", "1:20 table 'in.routes' allows 'NoAction' only as its default"],
    ["add routes dst:1/8 drop\npacket 0 00", "1:24 expected ':' or '(' after 'drop', but the line ends"],
    ["add ecmp id:1 drop()", "1:5 table 'in.ecmp' takes its actions from the action profile"],
    ["check_counter hits($A) packets == 1", "1:20 no entry has the label 'A'"],
    ["add routes dst:1/8 drop() = A\ntable_clear routes\ncheck_counter hits($A)", "3:20 no entry has"],
    ["check_counter ports(4)", "1:21 index 4 is out of range"],
    ["check_counter ports(0) == 1", "1:24 expected 'packets' or 'bytes'"],
    ["add acl 1 type:1 drop() = A\ncheck_counter hits($A)", "2:20 'A' is an entry of 'in.acl'"],
    [
      "add acl 1 type:1 drop() = A\ncheck_counter ports($A)",
      "2:21 counter 'in.ports' is not a direct counter",
    ],
  ])("refuses %j", (text, error) => {
    expect(errorsOf(() => resolve(text))).toEqual([expect.stringContaining(error)]);
  });

  it("reports each faulty statement once", () => {
    const errors = errorsOf(() => resolve("add t k:1 ?\n  a()\npacket 0 0\nnonsense\nwait"));
    expect(errors.map((error) => error.split(":")[0])).toEqual(["1", "3", "4"]);
  });

  it("stops after twenty errors", () => {
    expect(errorsOf(() => resolve("table_clear none\n".repeat(100)))).toHaveLength(21);
  });
});
