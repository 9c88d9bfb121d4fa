// The whole way: the command, the P4Runtime client, and `stf serve` as the external switch.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { text } from "node:stream/consumers";
import { expect, it, onTestFinished } from "vitest";
import { folderWith, LAUNCHER, ROOT, stf } from "../cli/command.js";

const ROUTER = readFileSync(path.join(ROOT, "stf/router.p4"), "utf8");
const ON_TARGET = ["--target", "lab.json"];

/** A folder with the router, and the target file of a server that runs `served` in its place. */
async function labWith(served: string) {
  const folder = folderWith({ "router.p4": ROUTER, "served.p4": served });
  const server = spawn(process.execPath, [LAUNCHER, "serve", "--listen", "0"]);
  onTestFinished(() => void server.kill());
  const [greeting] = (await once(server.stdout, "data")) as [Buffer];
  const settings = {
    version: 1,
    kind: "p4runtime",
    address: /127\.0\.0\.1:\d+/.exec(String(greeting))?.[0],
    deviceConfig: "served.p4",
    ports: { via: "serve" },
    timeouts: { quiet: "1ms", packet: "1ms" },
  };
  writeFileSync(path.join(folder, "lab.json"), JSON.stringify(settings));
  return { folder, server };
}

it("finds no difference in a server that runs the same program", async () => {
  const { folder } = await labWith(ROUTER);
  const { status, stdout } = stf(
    folder,
    "conform",
    "router.p4",
    path.join(ROOT, "stf/router.stf"),
    "--runs",
    "4",
    ...ON_TARGET,
  );
  expect(stdout).toMatch(/^given +[1-9]\d* +0 +0 +0\ngenerated +[1-9]\d* +0 +0 +0\nfuzzed +4 +0 +0 +0$/m);
  expect(stdout).toMatch(/^p4runtime +[1-9]\d* +0 +\d+ +0$/m);
  expect([status, readdirSync(folder).includes("findings")]).toEqual([0, false]);
});

it("finds and shrinks a subtle change, and saves it as a test that only the target fails", async () => {
  const { folder } = await labWith(ROUTER.replace("hdr.ipv4.ttl > 1", "hdr.ipv4.ttl > 2"));
  const { status, stdout } = stf(folder, "conform", "router.p4", "--runs", "10", ...ON_TARGET);
  expect(stdout).toContain("the target sends no packet");
  expect(stdout).toContain("firm: seen in 3 of 3 runs");
  expect(status).toBe(1);

  const findings = readdirSync(path.join(folder, "findings"));
  expect(findings).toHaveLength(1);
  const statements = readFileSync(path.join(folder, "findings", ...findings), "utf8").match(/^\w.*/gm);
  expect(statements).toEqual([
    "program ../router.p4",
    expect.stringMatching(/^(add|setdefault) .*forward\(port:0\)$/),
    "packet 0 ethernet() ipv4(ttl: 2)",
    expect.stringMatching(/^expect 0 .*ttl: 1,/),
  ]);
  expect([
    stf(folder, "run", "findings").status,
    stf(folder, "run", "findings", ...ON_TARGET).status,
  ]).toEqual([0, 1]);
}, 180_000);

it("is an error if the server is killed half way, and if there is none", async () => {
  const { folder, server } = await labWith(ROUTER);
  const command = [LAUNCHER, "conform", "router.p4", "--runs", "100000", ...ON_TARGET];
  const conform = spawn(process.execPath, command, { cwd: folder });
  onTestFinished(() => void conform.kill());
  const exit = once(conform, "exit");
  await once(conform.stdout, "readable");
  server.kill("SIGKILL");
  expect(await text(conform.stdout)).toMatch(/^PASS [^]*^ERROR [^]*the remaining tests are not run/m);
  expect(await exit).toEqual([2, null]);

  const { status, stdout } = stf(folder, "conform", "router.p4", ...ON_TARGET);
  expect([status, stdout]).toEqual([2, expect.stringContaining("1 test: 1 error")]);
});
