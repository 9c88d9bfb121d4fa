import { readdirSync } from "node:fs";
import path from "node:path";
import { refuse } from "../../base/diagnostics.js";
import { readSource } from "../../base/files.js";
import { TargetLost } from "../external/device.js";
import { within } from "../external/within.js";
import type { ProgramFile } from "../target.js";
import { Child } from "./child.js";
import { inScratchFolder } from "./scratch-folder.js";

const COMPILERS = ["p4c-bm2-ss", "p4c"];
const MOST_MINUTES = 10;

function argumentsFor(compiler: string, file: ProgramFile, folder: string): string[] {
  // The driver takes a folder for its output, and the compiler proper a file.
  const isDriver = path.basename(compiler) === "p4c";
  return [
    ...(isDriver ? ["--target", "bmv2", "--arch", "v1model"] : []),
    ...["--std", file.language ?? "p4-16"],
    ...file.includePaths.map((include) => `-I${path.resolve(include)}`),
    ...file.defines.map((define) => `-D${define}`),
    ...["-o", isDriver ? folder : path.join(folder, "program.json")],
    path.resolve(file.path),
  ];
}

/** Gives nothing if there is no such compiler. */
async function compile(compiler: string, file: ProgramFile, folder: string, signal: AbortSignal) {
  const child = new Child(compiler, argumentsFor(compiler, file, folder));
  const late = () => new TargetLost(`${compiler} did not end within ${MOST_MINUTES} minutes`);
  const ending = await within(child.ended, MOST_MINUTES * 60_000, late, signal).finally(() => child.stop());
  if (ending.wasNotFound) return undefined;
  if (ending.status !== 0) refuse(file.path, `${compiler} ${ending.description}`, child.lastWords);
  const written = readdirSync(folder).find((name) => name.endsWith(".json"));
  if (written === undefined) refuse(file.path, `${compiler} wrote no JSON`, child.lastWords);
  return readSource(path.join(folder, written)).text;
}

/** The BMv2 JSON of a program. P4 source goes through `compiler`, or else through a p4c on PATH. */
export async function bmv2JsonOf(
  file: ProgramFile,
  compiler: string | undefined,
  signal: AbortSignal,
): Promise<string> {
  if (/\.json$/i.test(file.path)) return readSource(file.path).text;
  const candidates = compiler === undefined ? COMPILERS : [compiler];
  for (const candidate of candidates) {
    const json = await inScratchFolder((folder) => compile(candidate, file, folder, signal));
    if (json !== undefined) return json;
  }
  return refuse(
    file.path,
    `simple_switch needs this program compiled, and ${candidates.join(" or ")} cannot be found`,
    "put p4c on PATH, or give the compiled JSON as the program",
  );
}
