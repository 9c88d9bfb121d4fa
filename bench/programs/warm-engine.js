// Usage: warm-engine TEST PACKETS. Sends a test's packets through the engine, over and over until there are about
// PACKETS in a round, and prints the rate. It imports the sources, so `warmEngine` bundles it first.
import { loadProgram } from "../../src/run/programs.ts";
import { gatherTraffic } from "../../src/run/traffic.ts";
import { readScript } from "../../src/script/read-script.ts";
import { resolveScript } from "../../src/script/resolve-script.ts";
import { EmbeddedTarget } from "../../src/target/embedded/embedded-target.ts";

const WARM_UP_ROUNDS = 3;
const ROUNDS = 7;
const OUTPUT_BYTES = 2 ** 26;

/** Keeps a copy of every packet that leaves. */
class Outputs {
  bytes = Buffer.alloc(OUTPUT_BYTES);
  /** For each packet, its port and where its bytes end. */
  marks = new Int32Array(OUTPUT_BYTES / 16);
  count = 0;
  end = 0;

  transmit(port, buffer, length) {
    this.bytes.set(buffer.length === length ? buffer : buffer.subarray(0, length), this.end);
    this.end += length;
    this.marks[2 * this.count] = port;
    this.marks[2 * this.count++ + 1] = this.end;
  }

  log() {}

  digest() {}

  /** Throws unless each port gave just its packets, in order, `repeats` times. Then forgets them. */
  check(wanted, repeats) {
    const seen = new Map();
    for (let output = 0, start = 0; output < this.count; output++) {
      const port = this.marks[2 * output];
      const end = this.marks[2 * output + 1];
      const index = seen.get(port) ?? 0;
      const packets = wanted.get(port) ?? [];
      const isRight = packets[index % packets.length]?.compare(this.bytes, start, end) === 0;
      if (!isRight) throw new Error(`packet ${index + 1} of port ${port} is wrong`);
      seen.set(port, index + 1);
      start = end;
    }
    for (const [port, packets] of wanted) {
      if ((seen.get(port) ?? 0) !== packets.length * repeats)
        throw new Error(`port ${port} has a wrong count`);
    }
    this.count = this.end = 0;
  }
}

function numbered(count, make) {
  return Array.from({ length: count }, (_, index) => make(index));
}

function sendAll(device, ports, packets, repeats) {
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (let index = 0; index < packets.length; index++) device.send(ports[index], packets[index]);
  }
}

const [test, packetsInRound] = process.argv.slice(2);
const { pipeline } = loadProgram({ path: test.replace(/\.stf$/, ".p4") }, { includePaths: [], defines: [] });
const [{ steps }] = resolveScript(readScript(test), pipeline).tests;
const { inputs, expected } = await gatherTraffic(steps);
const ports = numbered(inputs.count, (input) => inputs.statementOf(input).port);
const packets = numbered(inputs.count, (input) => inputs.bytesOf(input));
const repeats = Math.ceil(Number(packetsInRound) / inputs.count);
const wanted = new Map();
for (const [port, onPort] of expected) {
  wanted.set(
    port,
    numbered(onPort.count, (index) => Buffer.from(onPort.patternOf(index).digits, "hex")),
  );
}

const outputs = new Outputs();
const device = new EmbeddedTarget().open(pipeline, outputs);
for (const step of steps) if (step.kind === "control") device.apply(step.operation);

const rates = numbered(WARM_UP_ROUNDS + ROUNDS, () => {
  const start = performance.now();
  sendAll(device, ports, packets, repeats);
  const seconds = (performance.now() - start) / 1000;
  outputs.check(wanted, repeats);
  return (repeats * packets.length) / seconds;
});
const sorted = rates.slice(WARM_UP_ROUNDS).sort((a, b) => a - b);
console.log(`${Math.round(sorted[ROUNDS >> 1])} packets/s`);
