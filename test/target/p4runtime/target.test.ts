import { execFile, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { startServer, type ServerOptions } from "../../../src/p4runtime/server/server.js";
import { folderWith, LAUNCHER, ROOT, type Files } from "../../cli/command.js";
import { loadSource, v1modelSource } from "../../harness.js";
import { pipeline, SERVED } from "../../p4runtime/client.js";

const TIMEOUT = 60_000;

function targetFile(address: string, settings: object = {}): string {
  const timeouts = { quiet: "20ms" };
  return JSON.stringify({
    version: 1,
    kind: "p4runtime",
    address,
    ports: { via: "serve" },
    timeouts,
    ...settings,
  });
}

async function served(options: ServerOptions = {}) {
  const server = await startServer(options);
  onTestFinished(server.close);
  return server;
}

/** The server is in this process, so the command must not block it. */
function run(files: Files): Promise<{ status: number; text: string }> {
  const cwd = folderWith({ "t.p4": readFileSync(SERVED), ...files });
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      [LAUNCHER, "run", "t.stf", "--target", "target.json"],
      { cwd },
      (error, stdout, stderr) => resolve({ status: Number(error?.code ?? 0), text: stdout + stderr }),
    );
  });
}

const STATEFUL = `
test "handles" {
  table_add hosts to 1 => 2
  table_add hosts to 2 => 3
  table_delete hosts 0
  table_modify hosts to 1 => 4
  add hosts key:3 to(port:5) = third
  packet 0 01000200
  packet 0 01000300
  expect 4 01000200
  expect 5 01000300
  check_counter hits($third) packets == 1
}
test "priorities" {
  add rules 0 key:0x00** to(port:2)
  table_add rules to 0&&&0 0->255 0&&&0 => 3 20000
  packet 0 03000100
  packet 0 03010000
  expect 2 03000100
  expect 3 03010000
}
test "groups" {
  act_prof_create_member paths to 6
  act_prof_create_member paths to 7
  act_prof_create_group paths
  act_prof_add_member_to_group paths 1 0
  table_indirect_add_with_group balance 0 => 0
  packet 0 05000000
  expect 7 05000000
}
test "replication" {
  mc_mgrp_create 1
  mirroring_add_mc 9 1
  mc_node_create 0 2 3
  mc_node_associate 1 0
  mc_node_update 0 4
  packet 0 07000900
  expect 4 07000900
  expect 1 07000900
}
test "cells" {
  pvs_add special 0x000102
  packet 0 0d000102
  expect 2 0d000102
  packet 0 0a000107
  expect 1 0a000107
  check_register last(1) == 7
}
test "nothing is left" {
  check_register last(1) == 0
  check_counter seen(1) packets == 0
  packet 0 01000200
  packet 0 06000100
  packet 0 0d000102
  expect 1 0d000102
}`;

it.each(["load", "keep"])(
  "runs tests, each from a clean state, with the pipeline %s",
  async (choice) => {
    const { address } = await served(choice === "keep" ? { program: { pipeline } } : {});
    const result = await run({ "t.stf": STATEFUL, "target.json": targetFile(address, { pipeline: choice }) });
    expect(result).toEqual({ status: 0, text: expect.stringContaining("6 tests: 6 passed") });
  },
  TIMEOUT,
);

it(
  "judges by the device, skips what P4Runtime cannot say, and sends a program with its includes",
  async () => {
    const { address } = await served();
    const { text } = await run({
      "t.p4": '#include "inner.p4"',
      "inner.p4": readFileSync(SERVED),
      "t.stf": `test "wrong" {\npacket 0 00000000\nexpect 2 00000000\n}\ntest "queue" {\nset_queue_depth 4\npacket 0 00000000\nexpect 1 00\n}`,
      "target.json": targetFile(address, { timeouts: { quiet: "20ms", packet: "100ms" } }),
    });
    expect(text).toContain("P4Runtime cannot configure queues");
    expect(text).toContain("2 tests: 1 failed, 1 skipped");
  },
  TIMEOUT,
);

it(
  "takes a device that goes, or is gone, for an error",
  async () => {
    const server = await served();
    server.watch({ arrived: server.close });
    const silent = "packet 0 01000000\nno_packet";
    const result = await run({
      "t.stf": `test "a" {\n${silent}\n}\ntest "b" {\n${silent}\n}`,
      "target.json": targetFile(server.address),
    });
    expect(result).toEqual({ status: 2, text: expect.stringContaining("cannot reach the device") });
    expect(result.text).not.toContain("PASS");
  },
  TIMEOUT,
);

it(
  "shows a client certificate",
  async () => {
    const file = (name: string) => path.join(ROOT, "fixtures/p4runtime/tls", name);
    const pem = (name: string) => readFileSync(file(name));
    const { address } = await served({
      tls: { certificate: pem("server.crt"), key: pem("server.key"), clientCa: pem("client.crt") },
    });
    const anonymous = { ca: file("server.crt"), serverName: "localhost" };
    const known = { ...anonymous, certificate: file("client.crt"), key: file("client.key") };
    const statusWith = async (tls: object) =>
      (
        await run({
          "t.stf": "packet 0 00000000\nexpect 1 00000000",
          "target.json": targetFile(address, { tls }),
        })
      ).status;
    expect([await statusWith(known), await statusWith(anonymous)]).toEqual([0, 2]);
  },
  TIMEOUT,
);

it(
  "reaches ports through packet-out and packet-in",
  async () => {
    const variant = v1modelSource({
      declarations: `@controller_header("packet_out") header down_t { bit<8> spare; bit<8> entry; }
      @controller_header("packet_in") header up_t { bit<8> leaving; }`,
      headers: "up_t up; down_t down;",
      states: "state start { packet.extract(h.down); transition accept; }",
      ingress: "h.up = { h.down.entry + 1 }; h.down.setInvalid(); std.egress_spec = 510;",
    });
    const { address } = await served({ program: { pipeline: loadSource(variant) } });
    const ports = { via: "controller", packetOutPort: "entry", packetInPort: "leaving" };
    const result = await run({
      "t.p4": v1modelSource({ ingress: "std.egress_spec = std.ingress_port + 1;" }),
      "t.stf": "packet 4 01020304\nexpect 5 01020304 $",
      "target.json": targetFile(address, { pipeline: "keep", ports }),
    });
    expect(result).toEqual({ status: 0, text: expect.stringContaining("1 passed") });
  },
  TIMEOUT,
);

const IN_NAMESPACE = `set -e
  ipv6=/proc/sys/net/ipv6/conf/default/disable_ipv6
  if [ -e $ipv6 ]; then echo 1 > $ipv6; fi
  ip link set lo up
  for n in 0 1; do
    ip link add name host$n type veth peer name port$n
    ip link set host$n up
    ip link set port$n up
  done
  mkfifo ready
  timeout 50 "$1" "$2" serve -i 0@port0 -i 1@port1 > ready &
  trap "kill $!" EXIT
  exec 3< ready
  read -r line <&3
  "$1" "$2" run t.stf --target target.json`;

it(
  "reaches ports over veth interfaces, and the CPU port over the stream",
  ({ skip }) => {
    const probe = spawnSync("unshare", ["-n", "ip", "link", "add", "type", "veth"]);
    skip(probe.status !== 0, "making veth interfaces in a network namespace needs root");
    const rest = "ab".repeat(60);
    const cwd = folderWith({
      "t.p4": readFileSync(SERVED),
      "t.stf": `test "cable" {\npacket 0 00${rest}\nexpect 1 00${rest} $\n}
      test "cpu" {\npacket 1 08${rest}\nexpect 510 0080 08${rest} $\npacket 510 0000 00${rest}\nexpect 0 00${rest} $\n}
      test "at the MTU" {\npacket 0 00${"ab".repeat(1513)}\nexpect 1 00ab\n}
      test "too long" {\npacket 0 00${"ab".repeat(1514)}\nexpect 1 00ab\n}
      test "no cable" {\npacket 2 00${rest}\nexpect 1 00\n}`,
      "target.json": targetFile("127.0.0.1:9559", {
        ports: { via: "interfaces", interfaces: { 0: "host0", 1: "host1" }, cpuPort: 510 },
      }),
    });
    const args = ["-n", "sh", "-c", IN_NAMESPACE, "sh", process.execPath, LAUNCHER];
    const { stdout, stderr } = spawnSync("unshare", args, { cwd, encoding: "utf8", timeout: 55_000 });
    expect(stdout + stderr).toContain("port 0 of the target carries no packet of over 1514 bytes");
    expect(stdout + stderr).toContain("5 tests: 3 passed, 2 skipped");
  },
  TIMEOUT,
);
