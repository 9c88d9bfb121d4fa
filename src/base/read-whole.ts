import { closeSync, constants, fstatSync, openSync, readFileSync, readSync } from "node:fs";

const MOST_MEBIBYTES = 256;
const MOST_BYTES = MOST_MEBIBYTES * 2 ** 20;
const CHUNK_BYTES = 2 ** 16;
const PAUSE_MS = 2;
/** About two seconds, for the writer of a named pipe to turn up. */
const MOST_PAUSES = 1000;

/** A pipe gives its bytes once, and a file may be read again. */
const drained = new Map<string, Buffer>();

function checkSize(size: number): void {
  if (size > MOST_BYTES) throw new Error(`it is larger than the limit of ${MOST_MEBIBYTES} MiB`);
}

function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
}

function readChunk(descriptor: number, chunk: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, chunk);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      pause();
    }
  }
}

function readStream(descriptor: number, isPipe: boolean): Buffer {
  const chunks: Buffer[] = [];
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  let size = 0;
  for (let pauses = 0; pauses < MOST_PAUSES;) {
    const count = readChunk(descriptor, chunk);
    if (count > 0) {
      checkSize((size += count));
      chunks.push(Buffer.from(chunk.subarray(0, count)));
    } else if (size > 0 || !isPipe) {
      return Buffer.concat(chunks);
    } else {
      pauses++;
      pause();
    }
  }
  throw new Error("it is a pipe to which nothing is written");
}

/** Like `readFileSync`, but it gives up on a file that is huge or endless, and on a pipe without a writer. */
export function readWhole(file: string): Buffer {
  const earlier = drained.get(file);
  if (earlier !== undefined) return earlier;
  const descriptor = openSync(file, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const stats = fstatSync(descriptor);
    checkSize(stats.size);
    if (stats.isFile() && stats.size > 0) return readFileSync(descriptor);
    const bytes = readStream(descriptor, stats.isFIFO());
    if (stats.isFIFO()) drained.set(file, bytes);
    return bytes;
  } finally {
    closeSync(descriptor);
  }
}
