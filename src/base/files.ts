import { existsSync } from "node:fs";
import path from "node:path";
import { refuse } from "./diagnostics.js";
import { readWhole } from "./read-whole.js";
import type { SourceFile, Span } from "./source.js";
import { decodeSource } from "./text.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file",
  ENOTDIR: "no such file",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
  ELOOP: "too many symbolic links",
  ENAMETOOLONG: "the name is too long",
};

/** Why a file operation failed, in the user's terms. */
export function causeOfFileError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return CAUSES[code ?? ""] ?? message;
}

/** A file's bytes. `namedAt` is where the user asked for it, and where a failure is reported. */
export function readBytes(file: string, namedAt?: Span): Buffer {
  try {
    return readWhole(file);
  } catch (error) {
    return refuse(namedAt ?? file, `cannot read '${file}': ${causeOfFileError(error)}`);
  }
}

/** Every text that stf reads comes through here. */
export function readSource(file: string, namedAt?: Span): SourceFile {
  return decodeSource(readBytes(file, namedAt), file);
}

/** An accented letter is stored whole or as a letter and an accent, and most file systems tell the two apart. */
function spellingOnDisk(file: string): string {
  if (!/\P{ASCII}/u.test(file) || existsSync(file)) return file;
  const parent = path.dirname(file);
  if (parent === file) return file;
  const folder = spellingOnDisk(parent);
  const name = path.basename(file);
  const spellings = [name, name.normalize("NFC"), name.normalize("NFD")];
  return path.join(folder, spellings.find((spelling) => existsSync(path.join(folder, spelling))) ?? name);
}

/** Resolves a path that stands in the file `namedIn`. A relative path stays relative, to read well. */
export function resolveFrom(namedIn: string, written: string): string {
  return spellingOnDisk(path.isAbsolute(written) ? written : path.join(path.dirname(namedIn), written));
}
