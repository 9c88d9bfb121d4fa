// A packed package is a gzipped tar file of the folder's contents.
import fs from "node:fs";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { create, extract, Parser, type ReadEntry } from "tar";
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

/** How `tar` begins to speak of a damaged archive. Node's zlib gives an `errno` instead. */
const DAMAGE = /^(?:TAR_BAD_ARCHIVE|TAR_ENTRY_INVALID|zlib|invalid base256)/;
/** In the pax format, a sparse file poses as a plain one in such a folder, with a map before its data. */
const SPARSE_FOLDER = /(?:^|\/)GNUSparseFile\.\d+\//;
const BLOCK = 512;
/** As many as Linux follows in one path. */
const MOST_LINKS = 40;

function nameWithin(written: string): string {
  if (path.win32.isAbsolute(written) || written.split(/[/\\]/).includes("..")) {
    throw new Refusal(`'${written}' lies outside the package`);
  }
  return path.posix.normalize(written).replace(/\/$/, "");
}

/** Follows a link as the file system would: `a/..` is not where it began, if `a` is a link too. */
function leadsOutside(name: string, targets: ReadonlyMap<string, string>): boolean {
  const reached: string[] = [];
  const ahead = name.split("/");
  let followed = 0;
  for (let part = ahead.shift(); part !== undefined && followed <= MOST_LINKS; part = ahead.shift()) {
    if (part === "" || part === ".") continue;
    if (part === "..") {
      if (reached.pop() === undefined) return true;
      continue;
    }
    const target = targets.get([...reached, part].join("/"));
    if (target === undefined) {
      reached.push(part);
    } else {
      if (path.win32.isAbsolute(target)) return true;
      ahead.unshift(...target.split("/"));
      followed++;
    }
  }
  return false;
}

function checkHardLink(
  name: string,
  { type, linkpath = "" }: ReadEntry,
  kinds: ReadonlyMap<string, Kind>,
): void {
  if (type === "Link" && kinds.get(nameWithin(linkpath)) !== "file") {
    throw new Refusal(`'${name}' is a hard link to '${linkpath}', which is no file of the package`);
  }
}

/** With those that `tar` passes over in silence, such as sparse files, and which would thus be lost. */
function entriesOf(archive: string): ReadEntry[] {
  const packed = fs.readFileSync(archive);
  const bytes = packed[0] === 0x1f && packed[1] === 0x8b ? gunzipSync(packed) : packed;
  const entries: ReadEntry[] = [];
  let offset = 0;
  let end = bytes.length;
  const parser = new Parser(READING);
  parser.on("entry", (entry: ReadEntry) => {
    entries.push(entry);
    entry.resume();
  });
  parser.on("ignoredEntry", (entry: ReadEntry) => entries.push(entry));
  parser.on("eof", () => (end = offset + BLOCK));
  for (; offset < end; offset += BLOCK) parser.write(bytes.subarray(offset, offset + BLOCK));
  parser.end();
  if (bytes.subarray(end).some((byte) => byte !== 0))
    throw new Refusal("more data follows the archive's end");
  return entries;
}

/** The names in an archive. Refuses one that would write outside its folder, or one file over another. */
function survey(archive: string): string[] {
  const entries = entriesOf(archive);
  if (entries.length === 0) throw new Refusal("it is no tar archive, or an empty one");
  const kinds = new Map<string, Kind>([[".", "folder"]]);
  const targets = new Map<string, string>();
  for (const entry of entries) {
    const name = nameWithin(entry.path);
    const kind = KINDS.get(entry.type);
    if (entry.type === "SparseFile" || SPARSE_FOLDER.test(name)) {
      throw new Refusal(`'${name}' is stored as a sparse file`, "unpack the package with tar");
    }
    if (kind === undefined) throw new Refusal(`'${name}' is neither a file, a folder nor a link`);
    if (kinds.has(name) && (kind !== "folder" || kinds.get(name) !== "folder")) {
      throw new Refusal(`it holds '${name}' twice`);
    }
    checkHardLink(name, entry, kinds);
    kinds.set(name, kind);
    if (kind === "link") targets.set(name, entry.linkpath ?? "");
  }
  for (const [name, target] of targets) {
    if (leadsOutside(name, targets))
      throw new Refusal(`'${name}' is a link to '${target}', outside the package`);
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
    const isDamage = "errno" in error || DAMAGE.test(error.message);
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
