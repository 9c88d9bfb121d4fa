import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import path from "node:path";
import { credentials } from "@grpc/grpc-js";
import { buildSync } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { Ports, type PortEvent } from "../../src/p4runtime/generated/ports_pb.js";
import { SERVED, TestClient } from "../p4runtime/client.js";
import { folderWith, LAUNCHER, ROOT, stf } from "./command.js";

const TLS = path.join(ROOT, "fixtures/p4runtime/tls");
const PCAP_HEADERS = 24 + 16;

async function serve(...args: string[]) {
  const child = spawn(process.execPath, [LAUNCHER, "serve", SERVED, "--listen", "0", ...args]);
  onTestFinished(() => void child.kill());
  const [line] = await once(child.stdout, "data");
  const [, port] = /^listening on 127\.0\.0\.1:(\d+) as device \d+\n$/.exec(String(line)) ?? [];
  return { child, port };
}

test("serves on loopback, captures each port, and ends cleanly on a signal", async () => {
  const folder = folderWith({});
  const { child, port } = await serve("--pcap", folder, "--device-id", "7", "--cpu-port", "2");
  const client = new TestClient(`127.0.0.1:${port}`);
  const stream = client.stream("device_id: 7 election_id { low: 1 }");
  await stream.next();
  client.open<PortEvent>(Ports, "Exchange").send('packet { port: 5 data: "\\4\\0\\2\\0" }');
  expect((await stream.next()).update.case).toBe("packet");
  for (const name of ["port5_in.pcap", "port2_out.pcap"]) {
    expect(readFileSync(path.join(folder, name)).subarray(PCAP_HEADERS)).toEqual(Buffer.of(4, 0, 2, 0));
  }
  const second = stf(ROOT, "serve", "--listen", `${port}`);
  expect([second.status, second.stderr]).toEqual([2, expect.stringContaining("the address is in use")]);
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([0, null]);
}, 30_000);

test("with --tls-ca, only a client with a certificate of that authority gets in", async () => {
  const file = (name: string) => path.join(TLS, name);
  const { port } = await serve(
    "--tls-cert",
    file("server.crt"),
    "--tls-key",
    file("server.key"),
    "--tls-ca",
    file("client.crt"),
  );
  const readAs = (name?: string) => {
    const own = name === undefined ? [] : [`${name}.key`, `${name}.crt`];
    const [authority, key, certificate] = ["server.crt", ...own].map((each) => readFileSync(file(each)));
    return new TestClient(`localhost:${port}`, credentials.createSsl(authority, key, certificate)).read(
      "counter_entry {}",
    );
  };
  expect(await readAs("client")).toHaveLength(4);
  expect([await readAs(), await readAs("server")]).toEqual([["UNAVAILABLE"], ["UNAVAILABLE"]]);
  expect(await new TestClient(`127.0.0.1:${port}`).read("counter_entry {}")).toEqual(["UNAVAILABLE"]);
}, 30_000);

test.each([
  [["--tls-ca", SERVED], "TLS needs both"],
  [["--tls-cert", SERVED, "--tls-key", SERVED], "cannot use these TLS files"],
  [["-i", "veth0"], "PORT@INTERFACE"],
  [["-i", "1@a", "-i", "1@b"], "Port 1 has an interface already"],
  [[SERVED, "-i", "512@a"], "there is no port 512"],
  [[SERVED, "--cpu-port", "512"], "does not fit"],
  [[SERVED, "--p4info", SERVED], "this is no P4Info in text format"],
  [["--p4info", SERVED], "needs a program"],
])("refuses wrong usage %#", (args, message) => {
  const { status, stderr } = stf(ROOT, "serve", "--listen", "0", ...args);
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(stderr).not.toContain("fault of stf");
});

test("forwards between veth interfaces, with VLAN tags, also after a link was down", ({ skip }) => {
  const probe = spawnSync("unshare", ["-n", "ip", "link", "add", "type", "veth"]);
  skip(probe.status !== 0, "making veth interfaces in a network namespace needs root");
  const script = path.join(folderWith({}), "veth-hosts.cjs");
  const entryPoints = [path.join(ROOT, "test/cli/veth-hosts.ts")];
  buildSync({
    entryPoints,
    outfile: script,
    bundle: true,
    platform: "node",
    external: ["koffi"],
    supported: { "dynamic-import": false },
  });
  const frames = ["0800", "810060070800", "88a80005810000060800"].map(
    (types) => `${"00".repeat(12)}${types}${"ab".repeat(50)}`,
  );
  const { stdout, stderr } = spawnSync(
    "unshare",
    ["-n", process.execPath, script, LAUNCHER, SERVED, ...frames],
    {
      encoding: "utf8",
      env: { ...process.env, NODE_PATH: path.join(ROOT, "node_modules") },
      timeout: 25_000,
    },
  );
  expect([stdout.trim().split("\n"), stderr]).toEqual([[...frames, ...frames], ""]);
}, 30_000);

test("a fault in a P4Info file is told with its place", () => {
  const folder = folderWith({ "p.txtpb": "tables {\n  preamble { idd: 3 }\n}\n" });
  const { stderr } = stf(folder, "serve", SERVED, "--listen", "0", "--p4info", "p.txtpb");
  expect(stderr).toMatch(/^p\.txtpb:2:14: .*unknown field "idd"/);
});
