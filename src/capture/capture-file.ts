import { closeSync, fstatSync, openSync, readSync, type Stats } from "node:fs";
import { refuse } from "../base/diagnostics.js";
import { causeOfFileError } from "../base/files.js";
import type { Span } from "../base/source.js";
import type { Loader } from "./page.js";

/** Fills `buffer` as far as the file goes. With no `position`, reads on. Gives the number of bytes. */
export function readInto(descriptor: number, buffer: Uint8Array, position?: number): number {
  let filled = 0;
  while (filled < buffer.length) {
    const from = position === undefined ? null : position + filled;
    const count = readSync(descriptor, buffer, filled, buffer.length - filled, from);
    if (count === 0) break;
    filled += count;
  }
  return filled;
}

/** A capture on disk. It is open only while it is read, so a run may use any number of them. */
export class CaptureFile {
  constructor(
    private readonly path: string,
    private readonly namedAt: Span | undefined,
  ) {}

  readonly reject = (cause: string, hint?: string): never =>
    refuse(this.namedAt ?? this.path, `cannot read the capture '${this.path}': ${cause}`, hint);

  open<T>(use: (descriptor: number, stats: Stats) => T): T {
    let descriptor: number | undefined;
    try {
      descriptor = openSync(this.path, "r");
      return use(descriptor, fstatSync(descriptor));
    } catch (error) {
      if (!(error instanceof Error && "syscall" in error)) throw error;
      return refuse(this.namedAt ?? this.path, `cannot read '${this.path}': ${causeOfFileError(error)}`);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  /** The way to read some bytes again, from the file as it was when it had `stats`. */
  loader({ ino, size, mtimeMs }: Stats, position: number, length: number): Loader {
    return (allocate) =>
      this.open((descriptor, now) => {
        const bytes = allocate(length);
        const isSame = now.ino === ino && now.size === size && now.mtimeMs === mtimeMs;
        if (isSame && readInto(descriptor, bytes, position) === length) return bytes;
        return this.reject("the file changed while it was in use");
      });
  }
}
