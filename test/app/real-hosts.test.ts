import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { beforeEach, expect, test, vi } from "vitest";
import { folderWith, LAUNCHER } from "../cli/command.js";
import { app, environmentIn, EXAMPLE, packageWith, TWO_SWITCHES } from "./packages.js";

vi.setConfig({ testTimeout: 60_000 });

const TRIAL = "ip link add name one type veth peer name other && command -v ping && command -v nsenter";
const canRun =
  spawnSync("unshare", ["--net", "--pid", "--fork", "--mount-proc", "sh", "-c", TRIAL]).status === 0;

const NEEDS = "real hosts need root on Linux, ip and ping";
// Vitest counts skipped tests, but by default does not say why.
if (!canRun) process.stderr.write(`skipping the tests of stf app run --exec: ${NEEDS}\n`);
beforeEach(({ skip }) => skip(!canRun, NEEDS));

/** Echoes over TCP and UDP. The client tries until the server is there. */
const SCRIPTS = {
  "server.cjs": `
    const udp = require("dgram").createSocket("udp4");
    udp.on("message", (data, from) => udp.send(data, from.port, from.address));
    udp.bind(7, () => require("net").createServer((socket) => socket.pipe(socket)).listen(7));`,
  "client.cjs": `
    const host = process.argv[2];
    (function attempt() {
      let count = 0;
      const socket = require("net").connect(7, host).on("error", () => setTimeout(attempt, 50));
      socket.end(Buffer.alloc(200000)).on("data", (data) => (count += data.length));
      socket.on("end", () => {
        const udp = require("dgram").createSocket("udp4");
        udp.on("message", (data) => (console.log("tcp", count, "udp", String(data)), udp.close()));
        udp.send(process.env.word, 7, host);
      });
    })();`,
};

function runReal(settings: object, lines: readonly string[] = []) {
  const folder = packageWith({ use: "multiswitch", links: TWO_SWITCHES, ...settings }, SCRIPTS);
  return app(folder, ["run", "a.p4app", "--exec"], lines);
}

/** The processes that a run has started, known by its folder in their arguments. */
function processesOf(folder: string): string[] {
  return readdirSync("/proc").filter((name) => {
    try {
      return (
        /^\d+$/.test(name) && readFileSync(`/proc/${name}/cmdline`, "utf8").includes(path.basename(folder))
      );
    } catch {
      return false;
    }
  });
}

function interfaceNames() {
  return readFileSync("/proc/self/net/dev", "utf8").match(/\S+:/g);
}

test("real ping crosses two switches", () => {
  const folder = folderWith({ "tmp/.keep": "" });
  const { status, stdout } = app(folder, ["run", EXAMPLE, "ping", "--exec"]);
  expect(stdout).toContain("2 packets transmitted, 2 received");
  expect(Number(/from 10\.0\.2\.101: icmp_seq=1 ttl=62 time=([\d.]+)/.exec(stdout)?.[1])).toBeGreaterThan(19);
  expect(stdout).toMatch(/RuntimeCmd: .*4 packets/);
  expect(status).toBe(0);
  expect(readdirSync(folder)).toEqual(["tmp"]);
});

test("TCP and UDP work, and a server that still runs is stopped", () => {
  const hosts = { h1: { cmd: '"$NODE" server.cjs' }, h2: { cmd: '"$NODE" client.cjs h1', wait: true } };
  const { status, stdout } = runReal({ hosts, parameters: { word: "a b; c" } });
  expect(stdout).toContain("h2: tcp 200000 udp a b; c\nh1: stopped");
  expect(status).toBe(0);
});

test("a command that fails, also in the background, fails the target", () => {
  const hosts = { h1: { cmd: "exit 4" }, h2: { cmd: "exit 5", wait: true } };
  const { status, stdout } = runReal({ hosts });
  expect(stdout).toMatch(/h2: 'exit 5' ended with status 5[^]*h1: 'exit 4' ended with status 4/);
  expect(status).toBe(1);
});

test("the prompt pings for real, and runs commands on hosts", () => {
  const { status, stdout } = runReal({}, [
    "pingall",
    "h2 ip -o link",
    "s1 table_clear ipv4_lpm",
    "ping h1 h2",
  ]);
  expect(stdout).toMatch(/2\/2 received[^]*h2-eth0.*00:04:00:00:02:01[^]*h1 -> h2: no reply/);
  expect(status).toBe(1);
});

test.each(["SIGINT", "SIGTERM", "SIGKILL"] as const)(
  "no process or interface is left after %s",
  async (signal) => {
    const cmd = 'setsid sh -c "sleep 100; :" "$TMPDIR" & echo started; sleep 100';
    const folder = packageWith({
      use: "multiswitch",
      links: TWO_SWITCHES,
      hosts: { h1: { cmd, wait: true } },
    });
    const interfaces = interfaceNames();
    const child = spawn(process.execPath, [LAUNCHER, "app", "run", "a.p4app", "--exec"], {
      cwd: folder,
      env: environmentIn(folder),
    });
    let output = "";
    child.stdout.on("data", (chunk: Buffer) => (output += chunk.toString()));
    await vi.waitFor(() => expect(output).toContain("h1: started"), 30_000);
    expect(processesOf(folder)).not.toEqual([]);
    expect(interfaceNames()).toEqual(interfaces);

    child.kill(signal);
    await once(child, "close");
    await vi.waitFor(() => expect(processesOf(folder)).toEqual([]), 10_000);
    if (signal === "SIGKILL") return;
    expect(child.exitCode).toBe(signal === "SIGINT" ? 130 : 143);
    expect(readdirSync(path.join(folder, "tmp")).filter((name) => name.startsWith("stf-app"))).toEqual([]);
  },
);
