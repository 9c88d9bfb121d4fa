import { describe, expect, it } from "vitest";
import { toHex } from "../../src/base/bits.js";
import { buildPacket } from "../../src/packet/build.js";
import { HeaderFormats } from "../../src/packet/formats.js";
import { makeLayer } from "../../src/packet/parts.js";
import { pcap } from "../capture/pcap.js";
import { project } from "./project.js";

function frame(ipv4: Readonly<Record<string, number>>): string {
  const formats = new HeaderFormats();
  const values = Object.entries(ipv4).map(([name, value]) => [name, { value: BigInt(value) }] as const);
  const layers = [makeLayer(formats.find("Ethernet")), makeLayer(formats.find("IPv4"), values)];
  return toHex(buildPacket(layers));
}

function diff(a: readonly string[], b: readonly string[], ...flags: string[]) {
  return project({ "a.pcap": pcap(a), "b.pcap": pcap(b, { time: [1, 2] }) }).stf(
    "diff",
    "a.pcap",
    "b.pcap",
    ...flags,
  );
}

describe("stf diff", () => {
  it("aligns packets and names fields", () => {
    const [a, b] = [
      [1, 2, 3, 4].map((id) => frame({ id })),
      [frame({ id: 1 }), frame({ id: 3, ttl: 9 }), frame({ id: 4 })],
    ];
    const { status, stdout } = diff(a, b);
    expect(status).toBe(1);
    expect(stdout).toMatch(/packet 2 is only in A\n.*id: 0x0002/);
    expect(stdout).toMatch(/packet 3 of A differs from packet 2 of B\n +IPv4.ttl +64 +-> +9\n/);
    expect(stdout).toContain("2 packets differ");
  });

  it("overlooks an ignored field and a checksum that is right in both, but nothing else", () => {
    const a = [frame({ ttl: 1 })];
    expect(diff(a, [frame({ ttl: 2 })], "--ignore", "ipv4.ttl").status).toBe(0);
    expect(diff(a, [frame({ ttl: 2, chksum: 0 })], "--ignore", "ttl").stdout).toContain("IPv4.chksum");
    expect(diff(a, [`${frame({ ttl: 2 })}00`], "--ignore", "ttl").stdout).toContain("length");
    expect(diff(a, [frame({ ttl: 2 })], "--ignore", "tl")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("--ignore tl fits no field"),
    });
  });

  it("names fields as a program does", () => {
    const { stdout } = diff(["0102aa"], ["0103aa"], "--program", "t.p4", "--reporter", "json");
    const differences = [{ inA: 1, inB: 1, fields: [{ field: "h.value", a: "2", b: "3" }], details: [] }];
    const comparison = { a: "a.pcap", b: "b.pcap", packetsInA: 1, packetsInB: 1, differing: 1, differences };
    expect(JSON.parse(stdout)).toEqual({ version: 1, comparisons: [comparison] });
    expect(diff(["0102aa"], ["0103aa"], "--program", "t.p4", "--ignore", "hdr.h.value").status).toBe(0);
  });

  it("pairs the captures of two folders by name", () => {
    const [one, none] = [pcap(["01"]), pcap([])];
    const { stf, write } = project({
      "a/1_out.pcap": one,
      "b/1_out.pcap": one,
      "a/2_out.pcap": none,
      "b/3_out.pcap": "",
    });
    expect(stf("diff", "a", "b").status).toBe(0);
    write("a/2_out.pcap", one);
    expect(stf("diff", "a", "b")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("in 1 of 3 captures"),
    });
    expect(stf("diff", "a", ".").status).toBe(2);
    expect(stf("diff", "a/1_out.pcap", "b/3_out.pcap").stderr).toContain("the file is empty");
  });

  it("compares traces", () => {
    const test = (name: string, data: string) => `packet 0 ${data}\nexpect 1\nexpect_trace ${name}.trace`;
    const { stf, run } = project({ "a.stf": test("a", "0101"), "b.stf": test("b", "0102") });
    run("--update");
    expect(stf("diff", "a.trace", "a.trace").status).toBe(0);
    expect(stf("diff", "a.trace", "b.trace")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("- packet 0 0101\n  + packet 0 0102"),
    });
    expect(stf("diff", "a.trace", "b.trace", "--ignore", "value").status).toBe(0);
  });
});
