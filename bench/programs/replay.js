// Usage: replay.js JSON TEST PACKETS FOLDER. Sends a recorded test's packets through simple_switch, over and over
// until there are about PACKETS, checks what leaves, and prints the rate. The switch listens on every address, so
// this must run in a network namespace of its own.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const THRIFT_PORT = 9090;
/** The switch waits this long for its entries before it reads the captures. */
const LOAD_SECONDS = 10;
const PATIENCE_SECONDS = 60;
const PCAP_HEADER = Buffer.from("d4c3b2a1020004000000000000000000ffff000001000000", "hex");
const RECORD_HEADER_BYTES = 16;

const [json, test, packetCount, folder] = process.argv.slice(2);
const lines = readFileSync(test, "utf8").split("\n");

function packetsOf(keyword) {
  return lines
    .map((line) => line.split(" "))
    .filter(([first]) => first === keyword)
    .map(([, port, hex]) => ({ port: Number(port), bytes: Buffer.from(hex, "hex") }));
}

/** The switch merges its captures by time, so a packet's number is its time. */
function recordOf(bytes, number) {
  const header = Uint32Array.of(Math.floor(number / 1e6), number % 1e6, bytes.length, bytes.length);
  return Buffer.concat([Buffer.from(header.buffer), bytes]);
}

function hexPacketsIn(file) {
  const bytes = readFileSync(file);
  const packets = [];
  for (let at = PCAP_HEADER.length; at < bytes.length;) {
    const start = at + RECORD_HEADER_BYTES;
    at = start + bytes.readUInt32LE(at + 8);
    packets.push(bytes.toString("hex", start, at));
  }
  return packets;
}

async function isListening() {
  const socket = connect(THRIFT_PORT, "127.0.0.1");
  const connected = await once(socket, "connect").catch(() => undefined);
  socket.destroy();
  return connected !== undefined;
}

/** Gives the time, in seconds, at which the condition came to hold. */
async function waitFor(what, condition) {
  const deadline = performance.now() + PATIENCE_SECONDS * 1000;
  while (!(await condition())) {
    if (performance.now() > deadline) throw new Error(`gave up waiting for ${what}`);
    await sleep(2);
  }
  return performance.now() / 1000;
}

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const captureOf = (port, way) => path.join(folder, `port${port}_${way}.pcap`);

const repeats = Math.ceil(Number(packetCount) / packetsOf("packet").length);
const [sent, wanted] = ["packet", "expect"].map((keyword) => Array(repeats).fill(packetsOf(keyword)).flat());
const ports = [...new Set([...sent, ...wanted].map(({ port }) => port))];
for (const port of ports) {
  const records = sent.flatMap((one, number) => (one.port === port ? [recordOf(one.bytes, number)] : []));
  writeFileSync(captureOf(port, "in"), Buffer.concat([PCAP_HEADER, ...records]));
}

const commands = ["set_queue_depth 10000000", ...lines.filter((line) => !/^(packet|expect|#|$)/.test(line))];
const bytesWanted = sum(wanted.map(({ bytes }) => RECORD_HEADER_BYTES + bytes.length));
// A capture gets its header with its first packet.
const bytesOn = (port) => Math.max(0, statSync(captureOf(port, "out")).size - PCAP_HEADER.length);
const bytesLeft = () => sum(ports.map(bytesOn));
const interfaces = ports.flatMap((port) => ["-i", `${port}@port${port}`]);
const thrift = ["--thrift-port", String(THRIFT_PORT)];
const options = ["--use-files", String(LOAD_SECONDS), "--notifications-addr", "ipc://notifications"];
const device = spawn("simple_switch", [...options, ...thrift, ...interfaces, json], {
  cwd: folder,
  stdio: "ignore",
});
let seconds;
try {
  await waitFor("the control port", isListening);
  execFileSync("simple_switch_CLI", ["--thrift-ip", "127.0.0.1", ...thrift], { input: commands.join("\n") });
  if (bytesLeft() > 0) throw new Error("packets left before all entries were loaded");
  const first = await waitFor("the first packet", () => bytesLeft() > 0);
  seconds = (await waitFor("the last packet", () => bytesLeft() >= bytesWanted)) - first;
} finally {
  device.kill("SIGKILL");
}

// With many packets in flight, a clone may be overtaken, so the order does not count.
for (const port of ports) {
  const expected = wanted.filter((one) => one.port === port).map(({ bytes }) => bytes.toString("hex"));
  const got = hexPacketsIn(captureOf(port, "out"));
  if (got.sort().join() !== expected.sort().join())
    throw new Error(`port ${port} differs from the recording`);
}
console.log(`${Math.round(sent.length / seconds)} packets/s`);
