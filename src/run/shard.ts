import { createHash } from "node:crypto";
import path from "node:path";
import type { PlannedFile } from "./plan.js";
import type { RunOptions } from "./run-file.js";

export interface Shard {
  /** From 1 to `count`. */
  readonly index: number;
  readonly count: number;
}

/** The same on every machine that runs the suite from the same folder of a checkout. */
function portableName(file: string): string {
  return path.relative(".", file).split(path.sep).join("/").normalize();
}

/** A file's shard depends on its path alone, so adding a test moves no other. */
export function isInShard(file: string, { index, count }: Shard): boolean {
  const hash = createHash("sha256").update(portableName(file)).digest().readUInt32BE();
  return hash % count === index - 1;
}

/** Equal for runs that split the same files, and choose and judge their tests alike. */
export function fingerprintSuite(files: readonly PlannedFile[], options: RunOptions): string {
  const { grep, seed, strict, namedPortsOnly, language, defines, program } = options;
  const judging = [
    grep?.source,
    seed,
    strict,
    namedPortsOnly,
    language,
    defines,
    program && portableName(program),
  ];
  const identity = JSON.stringify([files.map(({ file }) => portableName(file)), judging]);
  return createHash("sha256").update(identity).digest("hex").slice(0, 16);
}
