import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { folderWith, LAUNCHER, ROOT, type Files } from "../cli/command.js";

export const EXAMPLE = path.join(ROOT, "fixtures/apps/two-switches.p4app");
export const TWO_SWITCHES = [
  ["h1", "s1"],
  ["s1", "s2"],
  ["s2", "h2"],
];

/** A folder with the package a.p4app, whose one target is "t", and with an empty folder for temporary files. */
export function packageWith(target: object, files: Files = {}): string {
  const manifest = { program: "router.p4", language: "p4-16", targets: { t: target } };
  const all: Files = {
    "p4app.json": JSON.stringify(manifest, undefined, 2),
    "router.p4": readFileSync(path.join(EXAMPLE, "router.p4")),
    ...files,
  };
  const inPackage = Object.entries(all).map(([name, content]) => [`a.p4app/${name}`, content] as const);
  return folderWith({ ...Object.fromEntries(inPackage), "tmp/.keep": "" });
}

export function environmentIn(folder: string): NodeJS.ProcessEnv {
  return { ...process.env, TMPDIR: path.join(folder, "tmp"), P4APP_LOGDIR: "", NODE: process.execPath };
}

/** Runs `stf app` with lines for its prompt. */
export function app(cwd: string, args: readonly string[], lines: readonly string[] = []) {
  const options = {
    cwd,
    env: environmentIn(cwd),
    encoding: "utf8",
    input: lines.join("\n"),
    timeout: 60_000,
  } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [LAUNCHER, "app", ...args], options);
  return { status, stdout, stderr };
}

export function runTarget(target: object, lines: readonly string[] = [], files: Files = {}) {
  return app(packageWith(target, files), ["run", "a.p4app"], lines);
}
