// Builds the command as CommonJS, which Node starts faster than ES modules. What every run needs is one file,
// and the rest is chunks that are loaded when they are used.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { build } from "rolldown";
import { onDemand } from "./on-demand.js";
import { textImports } from "./text-imports.js";

const ROOT = path.resolve(import.meta.dirname, "..");
const OUT = path.join(ROOT, "dist/command");
const WORKERS = ["run-worker", "fuzz-worker"];
const ON_DEMAND = [
  "src/frontend/bmv2/index.ts",
  "src/frontend/p4-14/index.ts",
  "src/script/entries/include-entries.ts",
  "src/script/entries/write-request.ts",
  "src/cli/terminal-colours.ts",
];
/** These are large, or hold more than JavaScript. */
const EXTERNAL = /^(@bufbuild\/protobuf|@grpc\/grpc-js|fast-check|koffi|tar|z3-solver)(\/|$)/;

/** Commander loads two modules of Node that take long to start, and needs neither for our commands. */
const lighterCommander = {
  name: "lighter-commander",
  transform: {
    filter: { id: /commander[\\/]lib[\\/]command\.js$/ },
    handler: (code) =>
      code
        .replace(
          "require('node:child_process')",
          "{ spawn: (...args) => require('node:child_process').spawn(...args) }",
        )
        .replace("require('node:process')", "globalThis.process"),
  },
};

export async function buildCommand() {
  rmSync(OUT, { recursive: true, force: true });
  await build({
    cwd: ROOT,
    input: { start: "src/cli/start.ts" },
    platform: "node",
    external: EXTERNAL,
    preserveEntrySignatures: "allow-extension",
    plugins: [onDemand(ON_DEMAND), textImports, lighterCommander],
    output: {
      dir: OUT,
      format: "cjs",
      entryFileNames: "[name].cjs",
      chunkFileNames: "[name].cjs",
      dynamicImportInCjs: false,
      comments: false,
    },
  });
  for (const role of WORKERS) {
    writeFileSync(
      path.join(OUT, `${role}.cjs`),
      `require("../../bin/load.cjs").load().roles["${role}"]();\n`,
    );
  }
  const saving = [path.join(ROOT, "scripts/save-bytecode.cjs")];
  execFileSync(process.execPath, saving, { cwd: ROOT, stdio: ["ignore", "ignore", "inherit"] });
}
