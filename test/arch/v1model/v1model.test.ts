import { describe, expect, it } from "vitest";
import { switchFor } from "../../harness.js";

type Device = ReturnType<typeof switchFor>;

function addGroup(device: Device, group: number, rid: number, ports: number[]): void {
  device.apply({ kind: "createMulticastGroup", group });
  device.apply({ kind: "createMulticastNode", rid, ports, lags: [] });
  device.apply({ kind: "associateNode", group, node: 0 });
}

const KEPT_AND_LOST = "@field_list(1) bit<8> kept; bit<8> lost;";
const REPORT = "h.d.b = m.kept; h.d.c = m.lost; h.d.d = (bit<8>)std.instance_type;";

describe("the way of a packet", () => {
  it("drops in ingress and in egress", () => {
    const device = switchFor({
      ingress: "if (h.d.a == 1) { mark_to_drop(std); }",
      egress: "if (h.d.a == 2) { mark_to_drop(std); }",
    });
    expect(["01000000", "02000000", "03000000"].map((packet) => device.send(packet))).toEqual([
      [],
      [],
      ["0:03000000"],
    ]);
  });

  it("gives each replica its own copy and its rid", () => {
    const device = switchFor({
      ingress: "std.mcast_grp = 3;",
      egress: "h.d.a = h.d.a + 1; h.d.b = (bit<8>)std.egress_rid; h.d.d = (bit<8>)std.instance_type;",
    });
    addGroup(device, 3, 7, [1, 2]);
    expect(device.send("01020304")).toEqual(["1:02070305", "2:02070305"]);
  });

  it("gives each of many replicas its own wide fields, packet after packet", () => {
    const device = switchFor({
      declarations: "header wide_t { bit<64> v; varbit<16> rest; }",
      headers: "wide_t w;",
      states: "state start { packet.extract(h.w, 8); transition accept; }",
      ingress: "std.mcast_grp = 3;",
      egress: "h.w.v = h.w.v + 1;",
    });
    const ports = Array.from({ length: 70 }, (_, port) => port);
    addGroup(device, 3, 7, ports);
    for (const byte of ["11", "22"]) {
      const start = byte.repeat(7);
      expect(device.send(`${start}00${byte}`)).toEqual(ports.map((port) => `${port}:${start}01${byte}`));
    }
  });

  it("clones the packet as it arrived, even when the original is dropped", () => {
    const device = switchFor({
      metadata: KEPT_AND_LOST,
      ingress: `m = { 5, 6 }; h.d.a = 9; clone_preserving_field_list(CloneType.I2E, 4, 1); mark_to_drop(std);`,
      egress: REPORT,
    });
    expect(device.send("01020304ff")).toEqual([]);
    device.apply({ kind: "setCloneSession", id: 4, session: { port: 8 } });
    expect(device.send("01020304ff")).toEqual(["8:01050001ff"]);
  });

  it("clones the packet as egress left it", () => {
    const device = switchFor({
      metadata: KEPT_AND_LOST,
      egress: `if (std.instance_type == 0) {
        m = { 5, 6 }; h.d.a = 9; clone_preserving_field_list(CloneType.E2E, 4, 1);
      } else { ${REPORT} }`,
    });
    device.apply({ kind: "setCloneSession", id: 4, session: { port: 8 } });
    expect(device.send("01020304")).toEqual(["0:09020304", "8:09050002"]);
  });

  it("resubmits the bytes that arrived, with the metadata as ingress ends", () => {
    const ingress = `if (std.instance_type == 0) {
      h.d.a = 9; resubmit_preserving_field_list(1); m = { 5, 6 };
    } else { ${REPORT} }`;
    expect(switchFor({ metadata: KEPT_AND_LOST, ingress }).send("01020304")).toEqual(["0:01050006"]);
  });

  it("recirculates the deparsed bytes", () => {
    const device = switchFor({
      metadata: KEPT_AND_LOST,
      ingress: `if (std.instance_type != 0) { ${REPORT} }`,
      egress: "if (h.d.a == 1) { h.d.a = 9; m = { 5, 6 }; recirculate_preserving_field_list(1); }",
    });
    expect(device.send("01020304")).toEqual(["0:09050004"]);
  });

  it("fails a packet that never leaves, and is whole afterwards", () => {
    const device = switchFor({ ingress: "if (h.d.a == 1) { resubmit_preserving_field_list(0); }" });
    expect(() => device.send("01020304")).toThrow(/loops for ever/);
    expect(device.send("02020304")).toEqual(["0:02020304"]);
  });

  it("fails a storm of copies", () => {
    const device = switchFor({
      ingress: "std.mcast_grp = 1;",
      egress: "recirculate_preserving_field_list(0);",
    });
    addGroup(device, 1, 0, [1, 2]);
    expect(() => device.send("01020304")).toThrow(/loops for ever/);
  });

  it("truncates to the shortest length asked for", () => {
    expect(switchFor({ ingress: "truncate(2);", egress: "truncate(3);" }).send("01020304")).toEqual([
      "0:0102",
    ]);
  });

  it("tells egress the length with the headers that ingress added", () => {
    const parts = {
      headers: "byte_t x;",
      ingress: "h.x.setValid();",
      egress: "h.x.v = (bit<8>)std.packet_length;",
    };
    expect(switchFor(parts).send("01020304ff")).toEqual(["0:0102030406ff"]);
  });

  it("takes a varbit that ingress removed off the length", () => {
    const parts = {
      declarations: "header options_t { bit<8> kind; varbit<32> rest; }",
      headers: "options_t o;",
      states: "state start { packet.extract(h.d); packet.extract(h.o, 16); transition accept; }",
      ingress: "h.o.setInvalid();",
      egress: "h.d.a = (bit<8>)std.packet_length;",
    };
    expect(switchFor(parts).send("01020304aabbccff")).toEqual(["0:05020304ff"]);
  });
});

describe("a key in a header that was made invalid", () => {
  it.each([
    ["h.x.v", "00"],
    ["h.x.v & 0x55", "00"],
    ["~(~h.x.v)", "05"],
    ["h.s[0].v", "05"],
  ])("%s is matched as %s", (key, matched) => {
    const device = switchFor({
      headers: "byte_t x; byte_t[1] s;",
      locals: `action report(bit<8> value) { h.d.a = value; }
        table t {
          key = { ${key} : exact @name("k"); }
          actions = { report; }
          const entries = { 0 : report(0); 5 : report(5); }
        }`,
      ingress: "h.x = { 5 }; h.s[0] = { 5 }; h.x.setInvalid(); h.s[0].setInvalid(); t.apply();",
    });
    expect(device.send("ff020304")).toEqual([`0:${matched}020304`]);
  });
});

describe("externs", () => {
  it("verifies and updates a checksum over the payload", () => {
    const device = switchFor({
      declarations: "header sum_t { bit<16> v; }",
      headers: "sum_t sum;",
      states: "state start { packet.extract(h.d); packet.extract(h.sum); transition accept; }",
      verify: "verify_checksum_with_payload(true, { h.d.a, h.d.b }, h.sum.v, HashAlgorithm.csum16);",
      ingress: "h.d.a = 0; h.d.d = (bit<8>)std.checksum_error;",
      compute: "update_checksum_with_payload(true, { h.d.a, h.d.b }, h.sum.v, HashAlgorithm.csum16);",
    });
    expect(device.send("01020304 eefd 10")).toEqual(["0:00020300effd10"]);
    expect(device.send("01020304 eefc 10")).toEqual(["0:00020301effd10"]);
  });

  it.each([
    // The fields are 131 bits, so the words are the packet's first eight, and 0xa000.
    ["0001 f203 f4f5 f6f7 0000 0000 0000 0000 bf", "820c"],
    ["0000 0000 0000 0000 0000 0000 0000 0000 00", "ffff"],
    ["ffff ffff ffff ffff ffff ffff ffff ffff 1f", "0000"],
  ])("sums the unaligned fields of one header, if it is valid: %s", (fields, checksum) => {
    const sum = (into: string) =>
      `hash(${into}, HashAlgorithm.csum16, 16w0, { h.o.a, h.o.b, h.o.c, h.o.d }, 32w0x10000);`;
    const device = switchFor({
      declarations: `header odd_t { bit<3> a; int<32> b; bit<37> c; bit<59> d; bit<5> rest; }
        header sums_t { bit<16> valid; bit<16> invalid; }`,
      headers: "odd_t o; sums_t s;",
      states: "state start { packet.extract(h.o); transition accept; }",
      ingress: `h.s.setValid(); ${sum("h.s.valid")} h.o.setInvalid(); ${sum("h.s.invalid")}`,
    });
    expect(device.send(fields)).toEqual([`0:${checksum}ffff`]);
  });

  it("hashes unaligned fields in a row, and leaves out those of invalid headers", () => {
    const ingress = `hash(h.d.c, HashAlgorithm.identity, 8w0, { h.d.a[3:0], h.x.v, h.d.b[3:0] }, 16w256);
      hash(h.d.d, HashAlgorithm.identity, 8w16, { h.d.b }, 8w0);`;
    expect(switchFor({ headers: "byte_t x;", ingress }).send("01020000")).toEqual(["0:01021210"]);
  });

  it("keeps signed and wide values in registers", () => {
    const device = switchFor({
      locals: "register<int<8>>(2) small; register<bit<72>>(2) wide;",
      ingress: `int<8> s; bit<72> w; small.read(s, 1); wide.read(w, 1);
        h.d.a = s < 0 ? 8w1 : 8w0; h.d.b = w[71:64];
        small.write(1, -1); wide.write(1, (bit<72>)h.d.d << 64);`,
    });
    expect([...device.send("00000007"), ...device.send("00000008")]).toEqual(["0:00000007", "0:01070008"]);
  });

  it("draws random numbers from the seed", () => {
    const draw = (seed: number) => {
      const device = switchFor({ ingress: "random(h.d.a, 8w10, 8w13);" }, seed);
      return Array.from({ length: 40 }, () => device.send("00000000")[0].slice(2, 4));
    };
    expect(draw(1)).toEqual(draw(1));
    expect(draw(1)).not.toEqual(draw(2));
    expect([...new Set(draw(1))].sort()).toEqual(["0a", "0b", "0c", "0d"]);
  });

  it("passes on digests and messages", () => {
    const device = switchFor({
      declarations: "struct learn_t { bit<8> first; bit<9> port; }",
      ingress: `digest<learn_t>(1, { h.d.a, std.ingress_port }); log_msg("b={} c={}", { h.d.b, h.d.c });`,
    });
    device.send("01020304", 6);
    expect(device.messages).toEqual(["learn_t first=1,port=6", "b=2 c=3"]);
  });

  it("fails a false assert or assume", () => {
    const device = switchFor({ ingress: "assert(h.d.a != 1); assume(h.d.a != 2);" });
    expect(() => device.send("01000000")).toThrow(/'assert' is false/);
    expect(() => device.send("02000000")).toThrow(/'assume' is false/);
    expect(device.send("03000000")).toHaveLength(1);
  });
});

describe("what the switch cannot run is refused", () => {
  it.each([
    [{ declarations: "extern void magic();", ingress: "magic();" }, /no extern 'magic'/],
    [{ egress: "resubmit_preserving_field_list(0);" }, /works only in ingress/],
    [{ ingress: "clone(CloneType.E2E, 1);" }, /works only in egress/],
    [{ declarations: "header odd_t { bit<7> v; }", headers: "odd_t odd;" }, /no whole number of bytes/],
  ])("%j", (parts, message) => {
    expect(() => switchFor(parts)).toThrow(message);
  });
});
