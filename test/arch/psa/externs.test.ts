import { describe, expect, it } from "vitest";
import { psaSwitch, type Parts } from "./psa-program.js";

/** The header becomes the 32 bits of an expression. */
const show = (value: string) =>
  `bit<32> r = (bit<32>)(${value}); h.d = { r[31:24], r[23:16], r[15:8], r[7:0] };`;
const result = (locals: string, ingress: string, packet = "00000000") =>
  psaSwitch({ locals, ingress }).send(packet)[0];

/** "123456789", for which each CRC has a published check value. */
const CHECK_INPUT = "72w0x313233343536373839";
const HIT = { match: [{ kind: "exact", value: 1n }], priority: 0 } as const;
const ACT = { kind: "action", action: "I.act", args: [] } as const;
const RATES = [
  { unitsPerMicrosecond: 1, burst: 1 },
  { unitsPerMicrosecond: 1, burst: 2 },
] as const;

const COLOURS = `
PSA_MeterColor_t colour(in bit<8> n) {
  return n == 0 ? PSA_MeterColor_t.GREEN : (n == 1 ? PSA_MeterColor_t.YELLOW : PSA_MeterColor_t.RED);
}
bit<8> number(in PSA_MeterColor_t c) {
  return c == PSA_MeterColor_t.GREEN ? 8w0 : (c == PSA_MeterColor_t.YELLOW ? 8w1 : 8w2);
}`;

function withTable(externs: string, action: string, properties: string): Parts {
  return {
    declarations: COLOURS,
    locals: `${externs} action act() { ${action} } action put(bit<8> v) { h.d.d = v; }
      table t { key = { h.d.a: exact; } actions = { act; put; } default_action = act(); ${properties} }`,
    ingress: "t.apply();",
  };
}

function lastBytes(device: ReturnType<typeof psaSwitch>, ...packets: string[]): number[] {
  return packets.flatMap((packet) => device.send(packet)).map((output) => parseInt(output.slice(-2), 16));
}

describe("Hash", () => {
  const hash = (algorithm: string, args: string) =>
    result(`Hash<bit<32>>(PSA_HashAlgorithm_t.${algorithm}) x;`, show(`x.get_hash(${args})`));

  it.each([
    ["CRC16", "0000bb3d"],
    ["CRC16_CUSTOM", "0000bb3d"],
    ["TARGET_DEFAULT", "0000bb3d"],
    ["CRC32", "cbf43926"],
    ["CRC32_CUSTOM", "cbf43926"],
    ["ONES_COMPLEMENT16", "0000f62a"],
    ["IDENTITY", "35363738"],
  ])("computes %s", (algorithm, expected) => {
    expect(hash(algorithm, `{ ${CHECK_INPUT} }`)).toBe(`1:${expected}`);
  });

  it("brings the hash into a range", () => {
    expect(hash("CRC16", `16w0x100, { ${CHECK_INPUT} }, 16w16`)).toBe("1:0000010d");
    expect(hash("CRC16", `16w0x100, { ${CHECK_INPUT} }, 16w0`)).toBe("1:00000100");
  });

  it("pads on the left, and takes the fields of invalid headers", () => {
    expect(hash("IDENTITY", "{ 4w0xa, h.tag.v, 8w0xbc }")).toBe("1:000a00bc");
  });
});

describe("Checksum", () => {
  it("joins its updates bit by bit, and starts afresh for each packet", () => {
    const device = psaSwitch({
      locals: "Checksum<bit<32>>(PSA_HashAlgorithm_t.CRC32) x;",
      ingress: `if (h.d.a == 1) { x.update(8w9); x.clear(); }
        x.update(4w3); x.update({ 8w0x13, 3w1 }); x.update(57w0x33343536373839); ${show("x.get()")}`,
    });
    for (const packet of ["00000000", "00000000", "01000000"])
      expect(device.send(packet)).toEqual(["1:cbf43926"]);
  });
});

describe("InternetChecksum", () => {
  const sum = (steps: string) =>
    result("InternetChecksum() x;", `${steps} ${show("x.get_state() ++ x.get()")}`);

  it("adds as in RFC 1071", () => {
    expect(sum("x.add({ 16w1, 16w0xf203 }); x.add(32w0xf4f5f6f7);")).toBe("1:ddf2220d");
  });

  it("updates as in RFC 1624", () => {
    expect(sum("x.set_state(~16w0xdd2f); x.subtract(16w0x5555); x.add(16w0x3285);")).toBe("1:ffff0000");
  });

  it("passes over the leading zeros of what it subtracts", () => {
    expect(sum("x.subtract(16w0);")).toBe("1:0000ffff");
  });

  it("clears", () => {
    expect(sum("x.add(16w5); x.clear();")).toBe("1:0000ffff");
  });

  it("refuses half a word", () => {
    expect(() => sum("x.add(h.d.a);")).toThrow("'add' takes a multiple of 16 bits, but this has 8");
  });
});

describe("counters", () => {
  it("count by index", () => {
    const locals = "Counter<bit<32>, bit<8>>(2, PSA_CounterType_t.PACKETS_AND_BYTES) c;";
    const device = psaSwitch({ locals, ingress: "c.count(h.d.a);" });
    lastBytes(device, "01000000", "01000000ff", "02000000");
    expect(device.state.counter("I.c").cell(1)?.read()).toEqual({ packets: 2n, bytes: 9n });
    expect(device.state.counter("I.c").cell(0)?.read()).toEqual({ packets: 0n, bytes: 0n });
  });

  const DIRECT = "DirectCounter<bit<32>>(PSA_CounterType_t.BYTES) c;";

  it("count each hit of their table once", () => {
    const device = psaSwitch(withTable(DIRECT, "c.count();", "psa_direct_counter = c;"));
    const entry = device.state.table("I.t").insert(HIT, ACT);
    lastBytes(device, "01000000", "02000000");
    expect(entry.counter?.read()).toEqual({ packets: 1n, bytes: 4n });
  });

  it("are refused outside their table", () => {
    const owned = withTable(DIRECT, "c.count();", "psa_direct_counter = c;");
    const message = "'I.c' can be used only by the actions of the table that has it";
    expect(() => psaSwitch(withTable(DIRECT, "c.count();", ""))).toThrow(message);
    expect(() => psaSwitch({ ...owned, ingress: "t.apply(); c.count();" })).toThrow(message);
    expect(() => psaSwitch({ ...owned, ingress: "t.apply(); act();" })).toThrow(message);
  });
});

describe("meters", () => {
  const indexed = (args: string) =>
    psaSwitch({
      declarations: COLOURS,
      locals: "Meter<bit<8>>(2, PSA_MeterType_t.PACKETS) x;",
      ingress: `h.d.d = number(x.execute(${args}));`,
    });

  it("mark over virtual time", () => {
    const device = indexed("h.d.a");
    device.state.meter("I.x").cell(1)?.setRates(RATES);
    expect(lastBytes(device, "01000000", "01000000", "01000000", "00000009")).toEqual([0, 1, 2, 0]);
    device.state.clock.advance(1);
    expect(lastBytes(device, "01000000")).toEqual([0]);
  });

  it("never improve a colour", () => {
    const device = indexed("h.d.a, colour(h.d.b)");
    device.state.meter("I.x").setAllRates(RATES);
    expect(lastBytes(device, "01020000", "01010000", "01000000", "01000000")).toEqual([2, 1, 0, 2]);
  });

  it.each([
    ["", [0, 0, 1, 2]],
    ["colour(h.d.b)", [1, 0, 0, 2]],
  ])("mark the entry that was hit, with execute(%s)", (args, expected) => {
    const action = `h.d.d = number(x.execute(${args}));`;
    const device = psaSwitch(
      withTable("DirectMeter(PSA_MeterType_t.PACKETS) x;", action, "psa_direct_meter = x;"),
    );
    device.state.table("I.t").insert(HIT, ACT).meter?.setRates(RATES);
    expect(lastBytes(device, "01010000", "02000009", "01000000", "01000000")).toEqual(expected);
  });
});

describe("Register", () => {
  it("starts at 0", () => {
    const device = psaSwitch({
      locals: "Register<bit<8>, bit<8>>(2) r;",
      ingress: "h.d.d = r.read(h.d.a); r.write(h.d.a, h.d.d + 1);",
    });
    expect(lastBytes(device, "01000009", "01000009", "00000009")).toEqual([0, 1, 0]);
  });

  it("holds structs, and goes back to its initial value", () => {
    const device = psaSwitch({
      declarations: "struct S { int<8> low; bit<64> wide; bool flag; }",
      locals: "Register<S, bit<8>>(2, { -2, 5, true }) r;",
      ingress: `S s = r.read(1); h.d = { (bit<8>)s.low, 0, (bit<8>)(bit<1>)s.flag, (bit<8>)s.wide };
        r.write(1, { s.low + 1, s.wide + 1, !s.flag });`,
    });
    expect([...device.send("00000000"), ...device.send("00000000")]).toEqual(["1:fe000105", "1:ff000006"]);
    device.state.reset();
    expect(device.send("00000000")).toEqual(["1:fe000105"]);
  });

  it("refuses headers", () => {
    expect(() => result("Register<byte_t, bit<8>>(2) r;", "h.tag = r.read(0);")).toThrow(
      "cannot hold headers",
    );
  });
});

describe("Random", () => {
  const draw = (range: string, seed: number) => {
    const device = psaSwitch({ locals: `Random<bit<8>>(${range}) r;`, ingress: "h.d.d = r.read();" }, seed);
    return lastBytes(device, ...new Array<string>(60).fill("00000000"));
  };

  it("draws from its whole range, by the seed", () => {
    expect(new Set(draw("3, 5", 1))).toEqual(new Set([3, 4, 5]));
    expect(draw("3, 5", 1)).toEqual(draw("3, 5", 1));
    expect(draw("3, 5", 1)).not.toEqual(draw("3, 5", 2));
  });

  it("refuses an empty range", () => {
    expect(() => draw("5, 3", 1)).toThrow("5 is above 3");
  });
});

describe("tables", () => {
  const put = (value: bigint) => ({ kind: "action", action: "I.put", args: [value] }) as const;

  function withGroup(properties: string, outputWidth = 8) {
    const selector = `ActionSelector(PSA_HashAlgorithm_t.IDENTITY, 4, ${outputWidth}) p;`;
    const parts = withTable(selector, "", `psa_implementation = p; ${properties}`);
    const device = psaSwitch({
      ...parts,
      locals: parts.locals?.replace("exact;", "exact; h.d.b: selector;"),
    });
    const profile = device.state.profile("I.p");
    const group = { kind: "group", handle: profile.createGroup() } as const;
    return { device, profile, addEntry: () => device.state.table("I.t").insert(HIT, group) };
  }

  it("take their actions from an ActionProfile", () => {
    const device = psaSwitch(withTable("ActionProfile(4) p;", "", "psa_implementation = p;"));
    const handle = device.state.profile("I.p").createMember(put(7n));
    device.state.table("I.t").insert(HIT, { kind: "member", handle });
    expect(lastBytes(device, "01000000", "02000000")).toEqual([7, 0]);
  });

  it("choose a member with an ActionSelector", () => {
    const { device, profile, addEntry } = withGroup("");
    expect(addEntry).toThrow("is empty");
    for (const value of [7n, 8n]) profile.addToGroup(profile.createMember(put(value)), 0);
    addEntry();
    expect(lastBytes(device, "01000000", "01010000", "01020000")).toEqual([7, 8, 7]);
  });

  it("choose by the whole hash, whatever the selector's output width", () => {
    const { device, profile, addEntry } = withGroup("", 1);
    for (const value of [7n, 8n, 9n]) profile.addToGroup(profile.createMember(put(value)), 0);
    addEntry();
    expect(lastBytes(device, "01020000", "01030000")).toEqual([9, 7]);
  });

  it.each([
    ["put(9)", 9],
    ["act", 5],
  ])("run %s for an empty group", (action, expected) => {
    const { device, profile, addEntry } = withGroup(`psa_empty_group_action = ${action};`);
    addEntry();
    expect(lastBytes(device, "01000005", "02000000")).toEqual([expected, 0]);
    profile.addToGroup(profile.createMember(put(7n)), 0);
    expect(lastBytes(device, "01000000")).toEqual([7]);
  });

  it("take timeouts only with psa_idle_timeout", () => {
    const timeoutWith = (value: string) => {
      const table = psaSwitch(withTable("", "", `psa_idle_timeout = ${value};`)).state.table("I.t");
      const entry = table.insert(HIT, ACT);
      table.setTimeout(entry, 50);
      return entry.timeout;
    };
    expect(timeoutWith("PSA_IdleTimeout_t.NOTIFY_CONTROL")).toBe(50);
    expect(() => timeoutWith("PSA_IdleTimeout_t.NO_TIMEOUT")).toThrow("has no entry timeouts");
    expect(() => timeoutWith("true")).toThrow("must be a PSA_IdleTimeout_t");
  });

  it.each([
    ["implementation = p;", "PSA has no table property 'implementation'"],
    ["psa_direct_meter = p;", "must be a DirectMeter"],
    ["psa_implementation = { p, q };", "can have only one extern"],
    ["psa_empty_group_action = 3;", "must call one of its actions"],
  ])("refuse %s", (property, message) => {
    expect(() => psaSwitch(withTable("ActionProfile(4) p; ActionProfile(4) q;", "", property))).toThrow(
      message,
    );
  });
});

describe("messages and checks", () => {
  it("send a digest, also for a dropped packet", () => {
    const device = psaSwitch({
      declarations: "Digest<C>() learn;",
      ingress: "ingress_drop(ostd);",
      ingressDeparser: "learn.pack({ h.d.b });",
    });
    device.send("01020304");
    expect(device.messages).toEqual(["learn v=2"]);
  });

  it.each(["assert", "assume"])("fail on a false %s", (name) => {
    const device = psaSwitch({ ingress: `${name}(h.d.a == 1);` });
    expect(device.send("01000000")).toEqual(["1:01000000"]);
    expect(() => device.send("02000000")).toThrow(`the condition of '${name}' is false`);
  });

  it("refuse an extern that PSA does not have", () => {
    expect(() => psaSwitch({ declarations: "extern void f();", ingress: "f();" })).toThrow(
      "PSA has no extern 'f'",
    );
  });
});
