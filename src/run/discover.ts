import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import path from "node:path";
import { refuse } from "../base/diagnostics.js";
import { causeOfFileError } from "../base/files.js";

export interface FoundFile {
  readonly file: string;
  /** Whether the user named it, rather than a folder that holds it. */
  readonly named: boolean;
}

export interface Discovery {
  readonly files: readonly FoundFile[];
  /** The folders that were named and hold no test. */
  readonly emptyFolders: readonly string[];
}

export function noTestUnder(folder: string): string {
  return `no test found: under '${folder}' there is no .stf file, and no .dpt file with an .expected`;
}

export function isLucid(file: string): boolean {
  return /\.dpt$/i.test(file);
}

function hasLucidGolden(file: string): boolean {
  return isLucid(file) && existsSync(file.replace(/\w+$/, "expected"));
}

function isFolder(file: string): boolean {
  try {
    return statSync(file).isDirectory();
  } catch {
    // Reading it as a test will say what is wrong with it.
    return false;
  }
}

function entriesOf(folder: string) {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    return refuse(folder, `cannot read the folder '${folder}': ${causeOfFileError(error)}`);
  }
}

/** `visited` keeps symbolic links from leading in circles. */
function* testsUnder(folder: string, visited: Set<string>): Generator<string> {
  const real = realpathSync(folder);
  if (visited.has(real)) return;
  visited.add(real);
  for (const entry of entriesOf(folder)) {
    if (entry.name.startsWith(".") || entry.name === "node_modules") continue;
    const file = path.join(folder, entry.name);
    if (entry.isDirectory() || (entry.isSymbolicLink() && isFolder(file))) yield* testsUnder(file, visited);
    else if (/\.stf$/i.test(entry.name) || hasLucidGolden(file)) yield file;
  }
}

/** The files that `paths` name, each once: in the order given, and within a folder sorted by name. */
export function discover(paths: readonly string[]): Discovery {
  const files = new Map<string, FoundFile>();
  const emptyFolders: string[] = [];
  for (const given of paths) {
    const named = !isFolder(given);
    const found = named ? [given] : [...testsUnder(given, new Set())];
    if (found.length === 0) emptyFolders.push(given);
    for (const file of found) {
      const identity = path.resolve(file);
      if (named || !files.has(identity)) files.set(identity, { file, named });
    }
  }
  return { files: [...files.values()], emptyFolders };
}

/** For a command that takes STF files as its material, where a folder without any is a mistake. */
export function requireTestFiles(paths: readonly string[]): string[] {
  const { files, emptyFolders } = discover(paths);
  const [empty] = emptyFolders;
  if (empty !== undefined) refuse(undefined, `no test found: no .stf file under '${empty}'`);
  return files.map(({ file }) => file);
}
