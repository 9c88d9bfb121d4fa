import { spawnSync } from "node:child_process";
import path from "node:path";

export const ROOT = path.resolve(import.meta.dirname, "..");

/** Runs a command to its end, and gives its output. A run that fails measures nothing, so that throws. */
export function execute(command, args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed: ${error ?? stdout + stderr}`);
  return stdout;
}

export function succeeds(command, args) {
  return spawnSync(command, args, { stdio: "ignore" }).status === 0;
}

/** The wall time of a whole Node process, in seconds. */
export function timeNode(...args) {
  const start = performance.now();
  execute(process.execPath, args);
  return (performance.now() - start) / 1000;
}

export function timeStf(...args) {
  return timeNode(path.join(ROOT, "bin/stf.cjs"), ...args);
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function milliseconds(seconds) {
  return `${Math.round(seconds * 1000)} ms`;
}
