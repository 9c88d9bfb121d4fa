// Runs in a network namespace of its own: sends frames through `stf serve`, and prints what comes out of port 1.
import { execFileSync, spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { openInterface } from "../../src/capture/live/live-interface.js";

const [launcher = "", program = "", ...frames] = process.argv.slice(2);

const NO_IPV6 = "/proc/sys/net/ipv6/conf/default/disable_ipv6";

function link(words: string): string {
  return execFileSync("ip", ["link", ...words.split(" ")], { encoding: "utf8" });
}

async function bringUp(...names: string[]): Promise<void> {
  for (const name of names) link(`set ${name} up`);
  while (!names.every((name) => link(`show ${name}`).includes("state UP"))) await sleep(10);
}

async function main(): Promise<void> {
  // The kernel would send packets of its own.
  if (existsSync(NO_IPV6)) writeFileSync(NO_IPV6, "1");
  link("set lo up");
  for (const port of [0, 1]) link(`add name host${port} type veth peer name port${port}`);
  await bringUp("host0", "port0", "host1", "port1");
  const args = [launcher, "serve", program, "-i", "0@port0", "-i", "1@port1"];
  const server = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"], timeout: 20_000 });
  await once(server.stdout, "data");
  const arrivals = new EventEmitter().on("frame", (frame: Buffer) => console.log(frame.toString("hex")));
  const sender = await openInterface("host0", () => console.log("a frame came back"));
  const receiver = await openInterface("host1", (frame) => arrivals.emit("frame", frame));
  for (let round = 0; round < 2; round++) {
    for (const frame of frames) {
      sender.send(Buffer.from(frame, "hex"));
      await once(arrivals, "frame");
    }
    link("set port0 down");
    await bringUp("port0", "host0");
  }
  sender.close();
  receiver.close();
  server.kill();
}

void main();
