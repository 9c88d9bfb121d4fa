import path from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { toHex } from "../../src/base/bits.js";
import { HeaderFormats } from "../../src/packet/formats.js";
import { matches } from "../../src/packet/pattern.js";
import { loadProgram } from "../../src/run/programs.js";
import { printExpectLine, printPacketLine } from "../../src/script/print-packet.js";
import { parseScript } from "../../src/script/read-script.js";
import { resolveScript } from "../../src/script/resolve-script.js";
import { ROOT } from "../cli/command.js";
import { errorsOf } from "../script/sample-schema.js";

const { pipeline } = loadProgram(
  { path: path.join(ROOT, "stf/router.p4") },
  { includePaths: [], defines: [] },
);

function lastStep(text: string) {
  return resolveScript(parseScript({ path: "t.stf", text }), pipeline).tests[0]?.steps.at(-1);
}

function bytesOf(parts: string): Uint8Array {
  const step = lastStep(`packet 0 ${parts}`);
  if (step?.kind !== "send") throw new Error(`'${parts}' sends nothing`);
  return step.bytes;
}

function accepts(text: string, packet: Uint8Array): boolean {
  const step = lastStep(text);
  if (step?.kind !== "expect") throw new Error(`'${text}' expects nothing`);
  return matches(step.pattern, packet);
}

/** Each with the bytes that Scapy builds for it. */
const SAMPLES = [
  ["Ethernet(dst: 02:00:00:00:00:01)", "0200000000010000000000009000"],
  [
    "Ethernet() VLAN(prio: 5, vlan: 10) ARP(psrc: 10.0.0.1)",
    "0000000000000000000000008100a00a080600010800060400010000000000000a00000100000000000000000000",
  ],
  [
    'Ethernet() IPv4(dst: 10.0.1.1) UDP(sport: 7) text("odd")',
    "00000000000000000000000008004500001f0001000040116fcd000000000a00010100070000000b216c6f6464",
  ],
  [
    "Ethernet() IPv4(options: 0x01) TCP(options: 0x020405b4)",
    "00000000000000000000000008004600003000010000400678c80000000000000000010000000000000000000000000000006002200078270000020405b4",
  ],
  [
    "Ethernet() IPv4() ICMP(id: 1, seq: 2) ff",
    "00000000000000000000000008004500001d0001000040017ae000000000000000000800f8fb00010002ff",
  ],
  [
    "Ethernet() IPv6(src: 2001:db8::1) ICMP()",
    "00000000000000000000000086dd6000000000083a4020010db8000000000000000000000001000000000000000000000000000000008000520300000000",
  ],
  [
    "Ethernet() IPv6(dst: ::1) IPv4() TCP(dport: 80)",
    "00000000000000000000000086dd60000000002804400000000000000000000000000000000000000000000000000000000000000001450000280001000040067ad00000000000000000000000500000000000000000500220008f930000",
  ],
  [
    "Ethernet() IPv4() UDP() VXLAN(vni: 5) Ethernet() IPv4()",
    "0000000000000000000000000800450000460001000040117aa70000000000000000000012b50032d7d508000000000005000000000000000000000000000800450000140001000040007aea0000000000000000",
  ],
] as const;

describe("building", () => {
  it.each(SAMPLES)("%s", (parts, hex) => {
    expect(toHex(bytesOf(parts))).toBe(hex);
  });

  it("fills in the program's own headers like the protocols that they are", () => {
    expect(bytesOf("ethernet() ipv4_t(dstAddr: 10.0.0.1) UDP() 00")).toEqual(
      bytesOf("Ethernet() IPv4(dst: 10.0.0.1) UDP() 00"),
    );
  });

  it("sends what is given, right or not", () => {
    expect(toHex(bytesOf('UDP(len: 1, chksum: 2) text("é #")'))).toBe("0000000000010002c3a92023");
  });

  it.each([
    ["packet 0 Ethernet() IPv4(ttl: 256)", "1:31 256 is too wide: it needs 9 bits, and 'IPv4.ttl' has 8"],
    ["packet 0 Ethernet() IPv4(tll: 1)", "1:26 'IPv4' has no field 'tll'"],
    ["packet 0 Ethernett()", "1:10 there is no header or protocol 'Ethernett'"],
    ["packet 0 IPv4(ttl: 1, ttl: 2)", "1:10 'IPv4.ttl' is given twice"],
    ["packet 0 IPv4(ttl: *)", "1:1 a packet to send cannot hold a wildcard"],
    ["packet 0 IPv4(options: 5)", "1:24 'IPv4.options' is as long as its value, so it needs hex digits"],
    ["packet 0 IPv4(ttl: 1,\n  tos: 1)", "1:22 expected a field's name, but the line ends"],
    ["packet 0 0 UDP()", "1:1 the hex digits before 'UDP' are not whole bytes"],
    ["packet 0 UDP() 0g", "1:17 'g' is not a hex digit"],
    ['packet 0 text("")', "1:1 the packet has no data"],
    ["packet 0 text(hi)", "1:15 expected text in double quotes"],
    ["packet 0 Ethernet()/IPv4()", "only blanks stand between the parts"],
    ["expect 0 drop", "'expect drop' takes no port"],
    ["expect 0 Ethernet() UDP()", "1:1 UDP does not follow Ethernet directly"],
    ["expect 0 same", "1:1 'same' speaks of the packet above it, and there is none"],
    ["packet 0 in.pcap\nexpect 0 same", "2:1 'same' speaks of one packet, but a capture is sent above it"],
    ["packet 0 Ethernet()\nexpect 0 same UDP()", "2:1 the packet that went in has no 'UDP'"],
    ["packet 0 Ethernet()\nexpect 0 same 00", "2:1 only headers can follow 'same'"],
  ])("refuses %j", (text, error) => {
    expect(errorsOf(() => lastStep(text))[0]).toContain(error);
  });
});

describe("expecting by field", () => {
  const packet = bytesOf("Ethernet(src: 1) IPv4(dst: 10.0.1.1, flags: 2, ttl: 63) UDP(dport: 53) 0a0b");

  it.each([
    ["Ethernet()", true],
    ["Ethernet() $", false],
    ["Ethernet() IPv4(ttl: 63, flags: 2)", true],
    ["Ethernet() IPv4(ttl: 64)", false],
    ["Ethernet() IPv4(flags: 3)", false],
    ["Ethernet() IPv4(flags: 0b*1*, dst: 10.0.0.0/16)", true],
    ["Ethernet() IPv4(dst: 10.0.0.0/24)", false],
    ["Ethernet() IPv4(ttl: 0x*)", false],
    ["Ethernet() ARP()", false],
    ["Ethernet() IPv4() ICMP()", false],
    ["Ethernet() IPv4(proto: *) ICMP()", true],
    ["Ethernet() ipv4(ttl: 63) UDP() 0a*b $", true],
    ["Ethernet() IPv4() UDP() 0a $", false],
    ["Ethernet() IPv4() UDP() 0a0b **", false],
  ])("%s: %s", (parts, verdict) => {
    expect(accepts(`expect 0 ${parts}`, packet)).toBe(verdict);
  });

  it("warns of an expectation that leaves out the Ethernet header", () => {
    const script = parseScript({ path: "t.stf", text: "packet 0 Ethernet() IPv4()\nexpect 1 ipv4(ttl: 0)" });
    expect(resolveScript(script, pipeline).warnings).toMatchObject([{ line: 2 }]);
  });
});

describe("same", () => {
  const tunnel = (outer: string, inner: string) =>
    `Ethernet() IPv4(${outer}) UDP() VXLAN() Ethernet() IPv4(${inner}) TCP() 0a`;

  it.each([
    [tunnel("", ""), "", tunnel("", "")],
    [tunnel("", ""), "ipv4_t(srcAddr: 1.2.3.4)", tunnel("src: 1.2.3.4", "")],
    [toHex(bytesOf(tunnel("", ""))), "IPv4() IPv4(dst: 9.9.9.9)", tunnel("", "dst: 9.9.9.9")],
    [tunnel("", ""), "IPv4(options: 0x0101)", tunnel("options: 0x0101", "")],
    ["Ethernet() IPv4(chksum: 1)", "IPv4(ttl: 9)", "Ethernet() IPv4(chksum: 1, ttl: 9)"],
  ])("%s, but %s", (input, changes, output) => {
    const text = `packet 0 ${input}\nexpect 0 same ${changes}`;
    const packet = bytesOf(output);
    expect(accepts(text, packet)).toBe(true);
    expect(accepts(text, Buffer.concat([packet, Buffer.of(0)]))).toBe(false);
    const flips = [...packet.keys()].map((at) =>
      packet.map((byte, index) => (index === at ? byte ^ 1 : byte)),
    );
    expect(flips.filter((flipped) => accepts(text, flipped))).toEqual([]);
  });

  it("leaves open the checksums that depend on a wildcard, and no more", () => {
    const text = "packet 0 Ethernet() IPv4() UDP()\nexpect 0 same IPv4(id: *)";
    expect(accepts(text, bytesOf("Ethernet() IPv4(id: 7) UDP()"))).toBe(true);
    expect(accepts(text, bytesOf("Ethernet() IPv4(id: 7) UDP(chksum: 1)"))).toBe(false);
  });
});

describe("printing", () => {
  it("names only what building would not fill in", () => {
    const parts = 'Ethernet(src: 02:00:00:00:00:01) IPv4(dst: 10.0.1.1) UDP(dport: 53) text("hello")';
    expect(printPacketLine(3, bytesOf(parts))).toBe(`packet 3 ${parts}`);
  });

  it("gives lines that send and expect just the same bytes", () => {
    const formats = new HeaderFormats(pipeline.program);
    const headers = ["ethernet", "ipv4"].map((header) => ({ header, fields: formats.find(header).fields }));
    const damage = fc.array(fc.tuple(fc.nat(80), fc.nat(255)), { maxLength: 4 });
    const sample = fc.constantFrom(...SAMPLES.map(([, hex]) => hex));
    const names = fc.constantFrom({}, { formats, headers });
    const property = fc.property(
      sample,
      damage,
      fc.integer({ min: 1, max: 200 }),
      names,
      (hex, changes, length, own) => {
        const packet = Buffer.from(hex, "hex").subarray(0, length);
        for (const [at, byte] of changes) packet[at % packet.length] = byte;
        expect(toHex(bytesOf(printPacketLine(0, packet, own).slice("packet 0 ".length)))).toBe(toHex(packet));
        expect(lastStep(printExpectLine(0, packet, own))).toMatchObject({
          pattern: { digits: toHex(packet), exact: true },
        });
      },
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
