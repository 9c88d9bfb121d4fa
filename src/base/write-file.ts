import fs from "node:fs";
import path from "node:path";
import { refuse } from "./diagnostics.js";
import { causeOfFileError } from "./files.js";
import type { Span } from "./source.js";

/** The same for every path that leads to one file, whether or not the file exists yet. */
export function realPathOf(file: string): string {
  const absolute = path.resolve(file);
  try {
    return fs.realpathSync.native(absolute);
  } catch {
    const folder = path.dirname(absolute);
    return folder === absolute ? absolute : path.join(realPathOf(folder), path.basename(absolute));
  }
}

function fill(descriptor: number, chunks: Iterable<string | Uint8Array>, mode: number | undefined): void {
  try {
    if (mode !== undefined) fs.fchmodSync(descriptor, mode);
    for (const chunk of chunks) fs.writeFileSync(descriptor, chunk);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/**
 * Writes a file whole or not at all, and makes its folder. A file that is replaced keeps its permissions, and a
 * symbolic link stays one. `namedAt` is where the user asked for it, and where a failure is reported.
 */
export function writeFile(
  file: string,
  content: string | Uint8Array | Iterable<string | Uint8Array>,
  namedAt?: Span,
): void {
  const reject = (cause: string): never => refuse(namedAt ?? file, `cannot write '${file}': ${cause}`);
  const target = realPathOf(file);
  const folder = path.dirname(target);
  const temporary = path.join(folder, `.stf-${process.pid}-${process.hrtime.bigint()}.tmp`);
  try {
    const old = fs.statSync(target, { throwIfNoEntry: false });
    if (old !== undefined && !old.isFile())
      reject(old.isDirectory() ? "it is a folder" : "it is no plain file");
    // A rename would replace a read-only file too.
    if (old !== undefined) fs.accessSync(target, fs.constants.W_OK);
    fs.mkdirSync(folder, { recursive: true });
    const chunks = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
    fill(fs.openSync(temporary, "wx"), chunks, old?.mode);
    fs.renameSync(temporary, target);
  } catch (error) {
    if (fs.existsSync(temporary)) fs.rmSync(temporary);
    if (error instanceof Error && "syscall" in error) reject(causeOfFileError(error));
    throw error;
  }
}
