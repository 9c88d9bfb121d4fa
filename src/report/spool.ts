import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { StringDecoder } from "node:string_decoder";
import type { Sink } from "./reporter.js";
import { NO_COLOURS } from "./colours.js";

const CHUNK_SIZE = 1 << 18;

/** The file loses its name at once, so nothing is left of it however the process ends. */
function openNameless(): number {
  const file = path.join(tmpdir(), `stf-${process.pid}-${process.hrtime.bigint()}.tmp`);
  const descriptor = fs.openSync(file, "wx+", 0o600);
  fs.unlinkSync(file);
  return descriptor;
}

function* readBack(descriptor: number, size: number): Generator<string> {
  const decoder = new StringDecoder("utf8");
  const buffer = Buffer.allocUnsafe(CHUNK_SIZE);
  for (let position = 0; position < size; position += CHUNK_SIZE) {
    const count = fs.readSync(descriptor, buffer, 0, Math.min(CHUNK_SIZE, size - position), position);
    yield decoder.write(buffer.subarray(0, count));
  }
}

/** Keeps text until the run has ended: a little in memory, and the rest on disk. */
export class Spool implements Sink {
  readonly colours = NO_COLOURS;
  private pending = "";
  private descriptor: number | undefined;
  private bytesOnDisk = 0;
  private diskFailed = false;

  write(text: string): void {
    this.pending += text;
    if (this.pending.length < CHUNK_SIZE || this.diskFailed) return;
    try {
      fs.writeFileSync((this.descriptor ??= openNameless()), this.pending);
      this.bytesOnDisk += Buffer.byteLength(this.pending);
      this.pending = "";
    } catch {
      // A container's temporary folder may be read-only or full. Memory serves as well.
      this.diskFailed = true;
    }
  }

  /** All that was written. It can be read once. */
  *drain(): Generator<string> {
    if (this.descriptor !== undefined) {
      try {
        yield* readBack(this.descriptor, this.bytesOnDisk);
      } finally {
        fs.closeSync(this.descriptor);
      }
    }
    yield this.pending;
  }
}
