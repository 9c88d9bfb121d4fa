import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { impossible } from "../base/invariant.js";
import type { Loader } from "./page.js";

const abandoned = new FinalizationRegistry<number>(closeSync);

/** Holds bytes that would fill the memory. The file loses its name at once, so nothing is ever left behind. */
export class SpillFile {
  private descriptor: number | undefined;
  private size = 0;

  /** Gives the way to get the bytes back, or nothing if the disk does not take them. */
  store(bytes: Uint8Array): Loader | undefined {
    const { length } = bytes;
    const position = this.size;
    try {
      if (writeSync(this.open(), bytes, 0, length, position) < length) return undefined;
    } catch {
      return undefined;
    }
    this.size += length;
    return this.loader(position, length);
  }

  private loader(position: number, length: number): Loader {
    return (allocate) => {
      const bytes = allocate(length);
      if (readSync(this.open(), bytes, 0, length, position) < length) impossible("a temporary file shrank");
      return bytes;
    };
  }

  private open(): number {
    if (this.descriptor === undefined) {
      const file = path.join(tmpdir(), `stf-${process.pid}-${process.hrtime.bigint()}.tmp`);
      this.descriptor = openSync(file, "wx+", 0o600);
      abandoned.register(this, this.descriptor);
      unlinkSync(file);
    }
    return this.descriptor;
  }
}
