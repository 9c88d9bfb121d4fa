// A packed package is a gzipped tar file of the folder's contents.
import fs from "node:fs";
import path from "node:path";
import { create, extract, list, type ReadEntry } from "tar";
import { Refusal } from "../../base/diagnostics.js";

type Kind = "file" | "folder" | "link";

const KINDS = new Map<string, Kind>([
  ["File", "file"],
  ["OldFile", "file"],
  ["ContiguousFile", "file"],
  ["Link", "file"],
  ["Directory", "folder"],
  ["SymbolicLink", "link"],
]);

/** Without set-user-ID and its like. */
const PERMISSIONS = 0o777;
/** A capture of zeros is a fair file, and packs better than tar's default limit allows. */
const READING = { sync: true, strict: true, maxDecompressionRatio: Infinity } as const;

function nameWithin(written: string): string {
  if (path.win32.isAbsolute(written) || written.split(/[/\\]/).includes("..")) {
    throw new Refusal(`'${written}' lies outside the package`);
  }
  return path.posix.normalize(written).replace(/\/$/, "");
}

function checkLink(name: string, { type, linkpath = "" }: ReadEntry, kinds: ReadonlyMap<string, Kind>): void {
  if (type === "Link" && kinds.get(nameWithin(linkpath)) !== "file") {
    throw new Refusal(`'${name}' is a hard link to '${linkpath}', which is no file of the package`);
  }
  if (type !== "SymbolicLink") return;
  const [first] = path.posix.join(path.posix.dirname(name), linkpath).split("/");
  if (path.win32.isAbsolute(linkpath) || first === "..") {
    throw new Refusal(`'${name}' is a link to '${linkpath}', outside the package`);
  }
}

/** The names in an archive. Refuses one that would write outside its folder, or one file over another. */
function survey(archive: string): string[] {
  const entries: ReadEntry[] = [];
  list({ ...READING, file: archive, onReadEntry: (entry) => void entries.push(entry) });
  if (entries.length === 0) throw new Refusal("it is no tar archive, or an empty one");
  const kinds = new Map<string, Kind>([[".", "folder"]]);
  for (const entry of entries) {
    const name = nameWithin(entry.path);
    const kind = KINDS.get(entry.type);
    if (kind === undefined) throw new Refusal(`'${name}' is neither a file, a folder nor a link`);
    if (kinds.has(name) && (kind !== "folder" || kinds.get(name) !== "folder")) {
      throw new Refusal(`it holds '${name}' twice`);
    }
    checkLink(name, entry, kinds);
    kinds.set(name, kind);
  }
  for (const name of kinds.keys()) {
    for (let above = path.posix.dirname(name); above !== "."; above = path.posix.dirname(above)) {
      if ((kinds.get(above) ?? "folder") !== "folder") {
        throw new Refusal(`'${name}' lies inside '${above}', which is no folder`);
      }
    }
  }
  return [...kinds.keys()].filter((name) => name !== ".");
}

/** The paths in a folder, with "/" between their parts. Links are not followed. */
export function* namesIn(folder: string, within = ""): Generator<string> {
  for (const entry of fs.readdirSync(path.join(folder, within), { withFileTypes: true })) {
    const name = path.posix.join(within, entry.name);
    yield name;
    if (entry.isDirectory()) yield* namesIn(folder, name);
  }
}

function withPlainErrors(work: () => void): void {
  try {
    work();
  } catch (error) {
    if (!(error instanceof Error) || "syscall" in error || error instanceof Refusal) throw error;
    const isDamage = /^(?:TAR_BAD_ARCHIVE|TAR_ENTRY_INVALID|zlib|invalid base256)/.test(error.message);
    const cause = error.message.replace(/^\w+: /, "");
    throw new Refusal(isDamage ? `it is no tar archive, or a damaged one (${cause})` : cause);
  }
}

/** Makes `folder` and puts all of the archive there, or throws. */
export function extractArchive(archive: string, folder: string): void {
  withPlainErrors(() => {
    const names = survey(archive);
    fs.mkdirSync(folder);
    extract({
      ...READING,
      file: archive,
      cwd: folder,
      preserveOwner: false,
      filter(_, entry) {
        if (entry.mode !== undefined) entry.mode &= PERMISSIONS;
        return true;
      },
    });
    // A file system that ignores case makes one file of two.
    const found = new Set([...namesIn(folder)].map((name) => name.normalize()));
    const lost = names.find((name) => !found.has(name.normalize()));
    if (lost !== undefined) throw new Refusal(`'${lost}' cannot be written under its own name`);
  });
}

export function createArchive(folder: string, archive: string): void {
  withPlainErrors(() => create({ sync: true, strict: true, gzip: true, file: archive, cwd: folder }, ["."]));
}
