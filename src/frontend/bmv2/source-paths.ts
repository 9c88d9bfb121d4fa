// JSON names the P4 files that it was compiled from. Traces and reports show the lines of any file that a position
// names, so a name becomes a path only if it may be read.
import { existsSync } from "node:fs";
import path from "node:path";

/** Gives the path to show for a file that `source_info` names. */
export type PathOf = (filename: string) => string;

const P4_SOURCE = /\.(p4\w*|h|def)$/i;

function lastPart(filename: string): string {
  return filename.split(/[\\/]/).at(-1) ?? "";
}

/** For JSON that came from elsewhere: names that lead to no file. */
export function labelsIn(origin: string): PathOf {
  return (filename) => `${lastPart(filename)} (in ${lastPart(origin)})`;
}

/** For a file of the user's: P4 sources are looked for from its folder, then from here, then beside it. */
export function sourcesNear(jsonFile: string): PathOf {
  const folder = path.dirname(jsonFile);
  return (filename) => {
    if (!P4_SOURCE.test(filename)) return labelsIn(jsonFile)(filename);
    const fromFolder = path.isAbsolute(filename) ? filename : path.join(folder, filename);
    const candidates = [fromFolder, filename, path.join(folder, lastPart(filename))];
    return candidates.find((candidate) => existsSync(candidate)) ?? filename;
  };
}
