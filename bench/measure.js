import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

export const ROOT = path.resolve(import.meta.dirname, "..");
export const LAUNCHER = path.join(ROOT, "bin/stf.cjs");

/** Runs a command to its end, and gives its output. A run that fails measures nothing, so that throws. */
export function execute(command, args, env = process.env) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { encoding: "utf8", env });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} failed: ${error ?? stdout + stderr}`);
  return stdout;
}

/** Runs a command that prints "N packets/s", and gives the number. */
export function rateOf(command, args) {
  const said = execute(command, args);
  const rate = /(\d+) packets\/s/.exec(said)?.[1];
  if (rate === undefined) throw new Error(`${command} ${args.join(" ")} gave no rate: ${said}`);
  return Number(rate);
}

export function succeeds(command, args) {
  return spawnSync(command, args, { stdio: "ignore" }).status === 0;
}

/** The wall time of a whole Node process, in seconds. */
export function timeNode(args, env) {
  const start = performance.now();
  execute(process.execPath, args, env);
  return (performance.now() - start) / 1000;
}

export function timeStf(...args) {
  return timeNode([LAUNCHER, ...args]);
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function milliseconds(seconds) {
  return `${Math.round(seconds * 1000)} ms`;
}

/** The wall time in seconds and the peak memory in megabytes of a run of the command, whatever its verdict. */
export function weighStf(...args) {
  const scale = "process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS))";
  const nodeArgs = ["--import", `data:text/javascript,${scale}`, LAUNCHER, ...args];
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, nodeArgs, {
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  const seconds = (performance.now() - start) / 1000;
  const peaks = Array.from(stderr.matchAll(/^peak (\d+)$/gm), ([, kilobytes]) => kilobytes / 1024);
  return {
    status,
    seconds,
    megabytes: Math.round(Math.max(...peaks)),
    lastLine: stdout.trimEnd().split("\n").at(-1),
  };
}

/** Gives `work` a temporary folder, and removes it afterwards. */
export async function inScratchFolder(work) {
  const folder = mkdtempSync(path.join(tmpdir(), "stf-bench-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
