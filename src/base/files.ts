import { readFileSync } from "node:fs";
import path from "node:path";
import { refuse } from "./diagnostics.js";
import type { SourceFile, Span } from "./source.js";
import { decodeText } from "./text.js";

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
    return readFileSync(file);
  } catch (error) {
    return refuse(namedAt ?? file, `cannot read '${file}': ${causeOfFileError(error)}`);
  }
}

/** Every text that stf reads comes through here. */
export function readSource(file: string, namedAt?: Span): SourceFile {
  return { path: file, text: decodeText(readBytes(file, namedAt), file) };
}

/** Resolves a path that stands in the file `namedIn`. A relative path stays relative, to read well. */
export function resolveFrom(namedIn: string, written: string): string {
  return path.isAbsolute(written) ? written : path.join(path.dirname(namedIn), written);
}
