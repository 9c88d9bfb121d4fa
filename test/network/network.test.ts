import { describe, expect, it } from "vitest";
import { NetworkFault } from "../../src/network/flight.js";
import { Network, type NetworkListener } from "../../src/network/network.js";
import { endpointName, parseEndpoint, Topology } from "../../src/network/topology.js";

type Forward = (node: string, port: number, frame: Buffer) => number[];

const CROSSOVER: Forward = (_, port) => [3 - port];

/** Hosts h1 and h2 on one subnet, and switches that do as `forward` says. */
function networkOf(links: string[], forward: Forward, listener?: NetworkListener): Network {
  const topology = new Topology();
  for (const name of ["s1", "s2", "s3"]) topology.addSwitch(name);
  for (const n of [1, 2]) topology.addHost({ name: `h${n}`, ip: `10.0.0.${n}/24`, mac: `2:0:0:0:0:${n}` });
  for (const link of links) {
    const [from = "", to = "", latency = "0"] = link.split(" ");
    topology.addLink(parseEndpoint(from), parseEndpoint(to), Number(latency));
  }
  return new Network(
    topology,
    (name, { transmit }) => ({
      advance: () => undefined,
      send(port, packet) {
        const frame = Buffer.from(packet);
        for (const out of forward(name, port, frame)) transmit(out, frame, frame.length);
      },
    }),
    listener,
  );
}

const LINE = ["h1 s1:1", "s1:2 s2:1 50", "s2:2 h2"];

describe("ping", () => {
  it("waits for ARP the first time only", () => {
    const network = networkOf(LINE, CROSSOVER);
    expect(network.pingAll().map(({ roundTrip }) => roundTrip)).toEqual([200, 100]);
  });

  it("fails while a link is down, and says which host is left waiting", () => {
    const network = networkOf(LINE, CROSSOVER);
    network.setLink({ node: "s2", port: 1 }, "down");
    expect(network.ping("h1", "h2")).toEqual({
      isSent: true,
      problems: ["h1 gets no answer to its ARP request for 10.0.0.2"],
    });
    network.setLink({ node: "s1", port: 2 }, "up");
    expect(network.ping("h1", "h2")).toMatchObject({ reached: "h2", roundTrip: 200 });
  });

  it.each([
    [5, "it is for 02:00:00:00:00:03, not 02:00:00:00:00:02"],
    [22, "its IPv4 checksum is wrong"],
    [60, "its ICMP checksum is wrong"],
  ])("is not answered if byte %i is damaged", (offset, reason) => {
    const network = networkOf(LINE, (node, port, frame) => {
      if (node === "s1" && frame.length > 42) frame.writeUInt8(frame.readUInt8(offset) ^ 1, offset);
      return [3 - port];
    });
    expect(network.ping("h1", "h2")).toEqual({
      isSent: true,
      problems: [`h2 ignores the packet: ${reason}`],
    });
  });

  it("needs a route", () => {
    const { problems } = networkOf(LINE, CROSSOVER).ping("h1", "10.9.0.1");
    expect(problems).toEqual(["h1 has no route to 10.9.0.1"]);
  });
});

describe("a frame", () => {
  const frame = Buffer.from("hello");

  it("is seen at every port, on time", () => {
    const seen: string[] = [];
    const network = networkOf(LINE, CROSSOVER, {
      frame: (at, direction, _, time) => seen.push(`${time} ${direction} ${endpointName(at)}`),
    });
    network.send({ node: "h1" }, frame);
    network.run(49);
    expect(seen).toEqual(["0 out h1", "0 in s1:1", "0 out s1:2"]);
    network.run();
    expect(seen.slice(3)).toEqual(["50 in s2:1", "50 out s2:2", "50 in h2"]);
  });

  it("goes to an outside endpoint in a host's place", () => {
    const got: Uint8Array[] = [];
    const network = networkOf(LINE, CROSSOVER);
    network.attach("h2", (bytes) => got.push(bytes));
    expect(network.ping("h1", "h2").roundTrip).toBeUndefined();
    expect(got).toHaveLength(1);
  });

  const RING = ["h1 s1:3", "s1:2 s2:1", "s2:2 s3:1", "s3:2 s1:1"];

  it("that loops is a fault that names the cycle, and leaves the network usable", () => {
    const network = networkOf(RING, () => [2]);
    network.send({ node: "h1" }, frame);
    expect(() => network.run()).toThrow("forwarding loop: s2:2 > s3:1, s3:2 > s1:1, s1:2 > s2:1");
    expect(() => network.run()).not.toThrow();
  });

  it("that multiplies is a storm", () => {
    const network = networkOf(RING, () => [2, 2, 2]);
    network.send({ node: "h1" }, frame);
    expect(() => network.run()).toThrow(NetworkFault);
    expect(network.nextTime).toBe(0);
    network.run();
    expect(network.nextTime).toBe(Infinity);
  });
});
