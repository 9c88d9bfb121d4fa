import path from "node:path";
import { expect, test } from "vitest";
import { createNetwork, loadProgram, type NetworkOptions } from "../../src/index.js";
import { ROOT } from "../cli/command.js";

const gateway = await loadProgram(path.join(ROOT, "stf/networks/gateway.p4"));

const host = (n: number) => ({
  ip: `10.0.${n}.1/24`,
  mac: `08:00:00:00:00:0${n}`,
  gateway: { ip: `10.0.${n}.254`, mac: "08:00:00:00:00:fe" },
});

const LINE: NetworkOptions = {
  switches: { s1: gateway, s2: gateway },
  hosts: { h1: host(1), h2: host(2) },
  links: [
    ["h1", "s1:1"],
    ["s1:2", "s2:2", "3ms"],
    ["h2", "s2:1"],
  ],
};

async function routedLine() {
  const network = createNetwork(LINE);
  for (const n of [1, 2]) {
    const router = network.switch(`s${n}`);
    const args = { port: 1, mac: host(n).mac };
    await router.addEntry("routes", { match: { dst: `10.0.${n}.1/32` }, action: "to_host", args });
    await router.setDefault("routes", { action: "to_router", args: { port: 2 } });
  }
  return network;
}

test("a packet crosses the network, and each switch keeps its own state", async () => {
  const network = await routedLine();
  await network.advance("1s");
  const { outputs, trace } = await network.send("h1", "ethernet(type: 0x0800) ipv4(dst: 10.0.2.1, ttl: 9)");
  expect(outputs.map(({ place, microseconds, bytes }) => [place, microseconds, bytes[22]])).toEqual([
    ["h2", 1_003_000, 7],
  ]);
  expect(trace.filter(({ label }) => label === "link")).toHaveLength(3);
  expect((await network.switch("s1").readCounter("sent", 2)).packets).toBe(1n);
  expect((await network.switch("s2").readCounter("sent", 2)).packets).toBe(0n);
});

test("pings tell their round trip, and fail while a link is down", async () => {
  const network = await routedLine();
  expect((await network.pingAll()).map(({ microseconds }) => microseconds)).toEqual([6000, 6000]);
  await network.setLink("s2:2", "down");
  expect(await network.ping("h1", "h2")).toMatchObject({ answered: false, reached: undefined });
});

test("a loop is a fault, after which the network goes on", async () => {
  const network = await routedLine();
  await expect(network.ping("h1", "10.9.9.9")).rejects.toMatchObject({
    kind: "fault",
    message: "forwarding loop: s2:2 > s1:2, s1:2 > s2:2",
  });
  expect((await network.ping("h1", "h2")).answered).toBe(true);
});

test("wrong names and ports are refused", () => {
  expect(() => createNetwork({ ...LINE, links: [["h1", "s1:600"]] })).toThrow(/600/);
  expect(() => createNetwork({ ...LINE, links: [["h1", "s1"]] })).toThrow("s1 is a switch");
  expect(() => createNetwork(LINE).switch("h1")).toThrow(
    expect.objectContaining({ kind: "refused" }) as Error,
  );
});
