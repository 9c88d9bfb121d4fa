import { readFileSync, statSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith } from "../cli/command.js";
import { app, EXAMPLE, packageWith, runTarget, TWO_SWITCHES } from "./packages.js";

const MULTISWITCH = { use: "multiswitch", links: TWO_SWITCHES };

describe("a mininet target", () => {
  test("has p4app's addresses, and takes its switch-config", () => {
    const config = [0, 1].flatMap((host) => [
      `table_add ipv4_lpm set_nhop 10.0.${host}.10/32 => 10.0.${host}.10 ${host + 1}`,
      `table_add forward set_dmac 10.0.${host}.10 => 00:04:00:00:00:0${host}`,
    ]);
    const target = { use: "mininet", "num-hosts": 3, "switch-config": "config" };
    const { status, stdout } = runTarget(target, ["pingall"], { config: config.join("\n") });
    expect(stdout).toContain("h1 -> h2 X\nh2 -> h1 X\nh3 -> X X\nResults: 66.7% dropped (2/6 received)");
    expect(status).toBe(1);
  });
});

describe("a multiswitch target", () => {
  test("routes by itself, with its latencies", () => {
    const { status, stdout, stderr } = app(
      folderWith({}),
      ["run", EXAMPLE],
      ["pingall", "h2 ping 10.0.1.101"],
    );
    expect(stdout).toContain("Results: 0% dropped (2/2 received)");
    expect(stdout).toContain("h2 -> 10.0.1.101: reply in 20 ms");
    expect([status, stderr]).toEqual([0, ""]);
  });

  test("does not pass while its commands have not run", () => {
    const { status, stdout, stderr } = app(folderWith({}), ["run", EXAMPLE, "ping"], ["pingall"]);
    expect(stderr).toMatch(/not run \(h1\): ping[^]*not run \(after\): echo/);
    expect([status, stdout.includes("SKIP")]).toEqual([2, true]);
  });

  test("numbers ports and interfaces as p4app does, and takes the shortest way", () => {
    const links = [
      ["s1", "s2", 1],
      ["s2", "s3", 1],
      ["s1", "s3", 5],
      ["h2", "s1"],
      ["h10", "s1"],
      ["h3", "s3"],
      ["h3", "s2", 7],
    ];
    const target = { use: "multiswitch", links, hosts: { h10: { latency: "0.5s" } } };
    const { status, stdout } = runTarget(target, ["pingall", "ping h2 10.0.3.101", "ping h2 10.0.3.102"]);
    expect(stdout).toContain("host h10  10.0.1.101/8  00:04:00:00:01:01");
    expect(stdout).toContain("link s1:4 s3:3  5ms\nlink h2 s1:2\nlink h10 s1:1  500ms");
    expect(stdout).toMatch(/101: reply in 10 ms[^]*102: reply in 16 ms/);
    expect(status).toBe(0);
  });

  test.each(["entries", "commands"])("lets its own %s win over the automatic ones", (key) => {
    const switches = { s2: { [key]: ["table_add ipv4_lpm _drop 10.0.2.101/32 =>"] } };
    const { status, stdout, stderr } = runTarget({ ...MULTISWITCH, switches }, ["ping h1 h2"]);
    expect(stdout).toContain("h1 -> h2: the request is lost (at s2: dropped");
    expect(stderr).toMatch(/on s2, the automatic .* is left out: .*already has an entry/);
    expect(status).toBe(1);
  });

  test("makes multicast groups, and writes captures and logs", () => {
    const links = ["h1", "h2", "h3", "h4"].map((host) => [host, "s1"]);
    const switches = { s1: { commands: "flood.txt", mcast_groups: "groups" } };
    const folder = packageWith(
      { use: "multiswitch", links, switches, pcap_dump: true, bmv2_log: true },
      { "flood.txt": "table_add ipv4_lpm flood 224.0.0.0/4 => 7", groups: "7: 10.0.1.101 2 h3\n" },
    );
    const { stdout } = app(folder, ["run", "a.p4app"], ["packet h4 Ethernet() IPv4(dst: 224.0.0.1)"]);
    expect(stdout.match(/^h\d(?= received)/gm)).toEqual(["h1", "h2", "h3"]);
    const log = (name: string) => path.join(folder, "p4app_logs", name);
    const sizes = ["1_out", "4_in", "4_out"].map((end) => statSync(log(`s1-eth${end}.pcap`)).size);
    expect(sizes).toEqual([74, 74, 24]);
    expect(readFileSync(log("p4s.s1.log"), "utf8")).toContain("ipv4_lpm -> hit");
  });

  test.each([
    [{ links: [["h1", "h2"]] }, "a host can be linked only to a switch"],
    [{ links: [["h1", "r1"]] }, "'r1' is neither a host nor a switch"],
    [{ links: [["h1", "s1", "$late"]] }, "'$late' is not a duration"],
    [{ hosts: { h3: { cmd: "true" } } }, "no link leads to 'h3'"],
    [{ switches: { s1: { entries: ["table_add nowhere x"] } } }, "p4app.json:24:24"],
  ])("is refused with %j", (settings, message) => {
    const { status, stdout } = runTarget({ ...MULTISWITCH, ...settings });
    expect(stdout).toContain(message);
    expect(status).toBe(2);
  });
});

describe("the prompt", () => {
  test("gives commands to a named switch, and takes links down and up", () => {
    const lines = [
      "link s1 s2 down",
      "ping h1 h2",
      "link s2 s1 up",
      "ping h1 h2",
      "s2 counter_read routed 0",
    ];
    const { status, stdout } = runTarget(MULTISWITCH, [...lines, "exit", "never read"]);
    expect(stdout).toMatch(/is down\)\n[^]*reply in 0 ms\n.*\n.*2 packets/);
    expect(stdout).not.toContain("never read");
    expect(status).toBe(1);
  });

  test("goes on after a line that is wrong, and then fails", () => {
    const { status, stdout, stderr } = runTarget(MULTISWITCH, [
      "pingal",
      "s1 table_dump nowhere",
      "h1 ls",
      "pingall",
    ]);
    expect(stderr).toMatch(/did you mean 'pingall'[^]*<prompt>:2:15[^]*h1 is simulated/);
    expect(stdout).toContain("2/2 received");
    expect(status).toBe(1);
  });

  test("names a forwarding loop", () => {
    const back = ["s2 table_modify ipv4_lpm set_nhop 0 10.0.1.101 2", "ping h1 h2"];
    const { status, stdout } = runTarget(MULTISWITCH, back);
    expect(stdout).toMatch(/forwarding loop: s\d:2 > s\d:2/);
    expect(status).toBe(1);
  });

  test("keeps out of a report on standard output", () => {
    const { stdout } = app(packageWith(MULTISWITCH), ["run", "a.p4app", "--reporter", "json"], ["pingall"]);
    expect(JSON.parse(stdout)).toMatchObject({ tests: [{ file: "a.p4app", name: "t", status: "passed" }] });
  });
});
