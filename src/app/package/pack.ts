import fs from "node:fs";
import path from "node:path";
import { Refusal } from "../../base/diagnostics.js";
import { realPathOf } from "../../base/write-file.js";
import { createArchive, extractArchive, namesIn } from "./archive.js";
import { attempt } from "./file-errors.js";
import { MANIFEST } from "./manifest.js";
import { removeTree } from "./remove-tree.js";

/** Ends the name of the folder, beside a package, in which its other form is made. */
const SWAP = ".swap";

function flush(file: string): void {
  const descriptor = fs.openSync(file, process.platform === "win32" ? "r+" : "r");
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/**
 * No rename puts a file in place of a folder, so there are two. Whenever the process dies, the package is whole:
 * in its place, or between the renames, as "old" in the swap folder.
 */
function replace(place: string, make: (fresh: string, swap: string) => void): void {
  const swap = place + SWAP;
  const [old, fresh] = [path.join(swap, "old"), path.join(swap, "new")];
  const { mode } = fs.statSync(place);
  fs.mkdirSync(swap, 0o700);
  try {
    make(fresh, swap);
    // What was private stays so.
    if ((mode & 0o044) === 0) fs.chmodSync(fresh, fs.statSync(fresh).mode & 0o700);
    fs.renameSync(place, old);
    fs.renameSync(fresh, place);
  } catch (error) {
    if (fs.existsSync(old)) fs.renameSync(old, place);
    removeTree(swap);
    throw error;
  }
  removeTree(swap);
}

/** Undoes a replacement that was cut off between its renames. */
function recover(place: string): void {
  const swap = place + SWAP;
  if (!fs.existsSync(swap)) return;
  const old = path.join(swap, "old");
  if (fs.existsSync(place) || !fs.existsSync(old)) {
    throw new Refusal(
      `'${path.basename(swap)}' lies beside it`,
      "a pack or unpack is at work there, or was killed; if it was killed, remove that folder",
    );
  }
  fs.renameSync(old, place);
  removeTree(swap);
}

function isSame(original: string, copy: string): boolean {
  const one = fs.lstatSync(original);
  const other = fs.lstatSync(copy, { throwIfNoEntry: false });
  if (other === undefined) return false;
  if (one.isDirectory()) return other.isDirectory();
  if (one.isFile()) return other.isFile() && fs.readFileSync(original).equals(fs.readFileSync(copy));
  return other.isSymbolicLink() && fs.readlinkSync(original) === fs.readlinkSync(copy);
}

function checkPackable(folder: string): void {
  if (!folder.endsWith(".p4app") && !fs.existsSync(path.join(folder, MANIFEST))) {
    throw new Refusal(`it is no package: it has no ${MANIFEST}, and its name does not end in .p4app`);
  }
  if (`${realPathOf(".")}${path.sep}`.startsWith(folder + path.sep)) {
    throw new Refusal("the working directory is in it", "go to the folder above it");
  }
  for (const name of namesIn(folder)) {
    const found = fs.lstatSync(path.join(folder, name), { throwIfNoEntry: false });
    if (found === undefined) throw new Refusal(`the name '${name}' is not UTF-8`, "rename that file");
    if (!found.isFile() && !found.isDirectory() && !found.isSymbolicLink()) {
      throw new Refusal(`'${name}' is neither a file, a folder nor a link`);
    }
  }
}

function packInPlace(folder: string): void {
  checkPackable(folder);
  replace(folder, (archive, swap) => {
    createArchive(folder, archive);
    flush(archive);
    const trial = path.join(swap, "trial");
    extractArchive(archive, trial);
    for (const name of namesIn(folder)) {
      if (!isSame(path.join(folder, name), path.join(trial, name))) {
        throw new Refusal(`'${name}' would not come back as it is`);
      }
    }
  });
}

function unpackInPlace(archive: string): void {
  replace(archive, (folder) => {
    extractArchive(archive, folder);
    for (const name of namesIn(folder)) {
      const file = path.join(folder, name);
      const found = fs.lstatSync(file);
      if (found.isFile() && (found.mode & 0o600) === 0o600) flush(file);
    }
  });
}

/** Replaces a package by its other form, and tells whether there was anything to do. */
export function convertPackage(verb: "pack" | "unpack", given: string): boolean {
  return attempt(verb, given, () => {
    const place = realPathOf(given);
    recover(place);
    const found = fs.statSync(place);
    if (!found.isDirectory() && !found.isFile()) throw new Refusal("it is neither a folder nor a file");
    if (found.isFile() === (verb === "pack")) return false;
    if (verb === "pack") packInPlace(place);
    else unpackInPlace(place);
    return true;
  });
}
