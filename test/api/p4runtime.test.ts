import { spawnSync } from "node:child_process";
import path from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import {
  connect,
  createSwitch,
  loadProgram,
  serve,
  type ConnectOptions,
  type Packet,
} from "../../src/index.js";
import { ROOT } from "../cli/command.js";

const program = await loadProgram(path.join(ROOT, "fixtures/p4runtime/served.p4"));

async function remote(options: ConnectOptions = {}) {
  const server = await serve(options.pipeline === "load" ? undefined : program);
  onTestFinished(() => server.close());
  const device = await connect(server.address, program, options);
  onTestFinished(() => device.close());
  return { server, device, send: (hex: string) => server.send(0, Buffer.from(hex, "hex")) };
}

async function embedded() {
  const device = createSwitch(program);
  return { device, send: async (hex: string) => (await device.send(0, hex)).outputs };
}

const portsOf = (packets: readonly Packet[]) => packets.map(({ port }) => port).sort();
const REFUSED = { kind: "refused" };

describe.each([
  ["the embedded switch", embedded],
  ["a remote switch that keeps its pipeline", () => remote()],
  ["a remote switch that is loaded", () => remote({ pipeline: "load" })],
])("%s", (_, open) => {
  it("takes entries, with their counters and meters, and is reset", async () => {
    const { device, send } = await open();
    const key = { match: { key: 7 } };
    const rates = { committedRate: 1000, committedBurst: 10, peakRate: 3000, peakBurst: 20 };
    await device.addEntry("hosts", { ...key, action: "to", args: { port: 5 } });
    await expect(device.addEntry("hosts", { ...key, action: "police" })).rejects.toMatchObject(REFUSED);
    await device.writeMeter("policer", key, rates);
    await device.modifyEntry("hosts", { ...key, action: "to", args: { port: 6 } });
    expect(await device.readMeter("policer", key)).toEqual(rates);
    await device.resetMeter("policer", key);
    expect(await device.readMeter("policer", key)).toBeUndefined();
    expect(portsOf(await send("01000700"))).toEqual([6]);
    expect(await device.readCounter("hits", key)).toEqual({ packets: 1n, bytes: 4n });
    await device.addEntry("rules", { match: {}, priority: 3, action: "drop" });
    expect(await device.readEntries("rules")).toMatchObject([{ priority: 3, action: "In.drop" }]);
    await device.writeRegister("last", "all", 0xfe);
    await device.writeCounter("seen", 1, { packets: 4n });
    expect(await device.readRegister("last", 2)).toBe(0xfen);
    await device.reset();
    expect(await device.readEntries("hosts")).toEqual([]);
    expect([await device.readRegister("last", 2), (await device.readCounter("seen", 1)).packets]).toEqual([
      0n,
      0n,
    ]);
  });

  it("takes multicast groups and clone sessions", async () => {
    const { device, send } = await open();
    await device.setMulticastGroup(3, [1]);
    await device.setMulticastGroup(3, [4, { port: 2, instance: 9 }]);
    expect(await device.readMulticastGroup(3)).toEqual([
      { port: 2, instance: 9 },
      { port: 4, instance: 0 },
    ]);
    expect(portsOf(await send("06000300"))).toEqual([2, 4]);
    await device.deleteMulticastGroup(3);
    expect(await send("06000300")).toEqual([]);
    await expect(device.deleteMulticastGroup(3)).rejects.toMatchObject(REFUSED);
    await device.setCloneSession(5, [8], { maxLength: 2 });
    expect(await device.readCloneSession(5)).toEqual({
      replicas: [{ port: 8, instance: 0 }],
      classOfService: 0,
      maxLength: 2,
    });
    expect(await send("07000500")).toContainEqual({ port: 8, bytes: Uint8Array.of(7, 0) });
    await device.deleteCloneSession(5);
    await expect(device.readCloneSession(5)).rejects.toMatchObject(REFUSED);
  });

  it("gives the digests that are enabled, in lists", async () => {
    const { device, send } = await open();
    await send("09000100");
    const config = { maxTimeoutNs: 60e9, maxListSize: 2, ackTimeoutNs: 0 };
    await device.enableDigest("seen_t", config);
    expect(await device.readDigestConfig("seen_t")).toEqual(config);
    for (const hex of ["090002ff", "090002ff", "09000300"]) await send(hex);
    expect(await device.nextDigests()).toEqual([
      { name: "seen_t", fields: { key: 2n, note: 255n } },
      { name: "seen_t", fields: { key: 3n, note: 0n } },
    ]);
    expect(await device.nextDigests("1ms")).toEqual([]);
    await device.reset();
    expect(await device.readDigestConfig("seen_t")).toBeUndefined();
  });
});

it("passes packets between a controller and the server's ports", async () => {
  const { server, device } = await remote();
  await device.sendPacketOut("00000000", { egress_port: 4 });
  expect(await server.nextOutput()).toEqual({ port: 4, bytes: new Uint8Array(4) });
  await server.send(3, "08000000");
  expect(await device.nextPacketIn()).toEqual({
    payload: Uint8Array.of(8, 0, 0, 0),
    metadata: { ingress_port: 3n, padding: 0n },
  });
  await expect(server.send(0, "0e000100")).rejects.toMatchObject({ kind: "fault" });
});

it("sees what an earlier controller wrote, follows its election id, and unseats no live one", async () => {
  const { server, device } = await remote({ electionId: 9 });
  await device.addEntry("hosts", { match: { key: 1 }, action: "police" });
  await expect(connect(server.address, program)).rejects.toThrow(/another controller is the primary/);
  await device.close();
  await expect(device.readEntries("hosts")).rejects.toMatchObject({ kind: "unreachable" });
  const next = await connect(server.address, program);
  expect(await next.readCounter("hits", { match: { key: 1 } })).toEqual({ packets: 0n, bytes: 0n });
  await server.close();
  await expect(next.nextPacketIn()).rejects.toMatchObject({ kind: "unreachable" });
  await next.close();
});

it("cannot give a remote single-rate meter two rates", async () => {
  const { device } = await remote();
  const rates = { committedRate: 10, committedBurst: 2, peakRate: 10, peakBurst: 2 };
  await device.writeMeter("one_rate", 0, rates);
  await expect(device.writeMeter("one_rate", 0, { ...rates, peakRate: 20 })).rejects.toMatchObject({
    kind: "unsupported",
  });
  expect(await device.readMeter("one_rate", 0)).toEqual(rates);
});

it("loads no gRPC when it is imported", () => {
  const script = `await import("p4-stf");
    const { cache } = (await import("node:module")).createRequire(import.meta.url);
    console.log(Object.keys(cache).some((file) => file.includes("grpc")));`;
  const { stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: ROOT,
    encoding: "utf8",
  });
  expect(stdout).toBe("false\n");
});
