import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { causeOfFileError } from "../../base/files.js";
import { TargetLost } from "../external/device.js";

/** A socket's whole path must fit about 100 bytes. */
const LONGEST_PARENT = 70;

function makeFolder(): string {
  const parent = Buffer.byteLength(path.resolve(tmpdir())) > LONGEST_PARENT ? "/tmp" : path.resolve(tmpdir());
  try {
    return mkdtempSync(path.join(parent, "stf-"));
  } catch (error) {
    throw new TargetLost(`cannot make a folder in '${parent}': ${causeOfFileError(error)}`);
  }
}

/** Lends a folder that only this user can enter, and removes it whatever happens. */
export async function inScratchFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = makeFolder();
  try {
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
