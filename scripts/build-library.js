// Builds what "p4-stf", "p4-stf/vitest" and "p4-stf/arbitraries" give, with their types.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { build } from "rolldown";
import { publicDeclarations } from "./declarations.js";
import { textImports } from "./text-imports.js";

const ROOT = path.resolve(import.meta.dirname, "..");
const OUT = path.join(ROOT, "dist/library");
/** Any import that is no path. */
const PACKAGE = /^(@|[\w-]+(:[^\\/]|\/|$))/;

export async function buildLibrary() {
  // Chunks are named by their contents, so old ones would pile up.
  rmSync(OUT, { recursive: true, force: true });
  await build({
    cwd: ROOT,
    input: ["src/index.ts", "src/vitest.ts", "src/api/arbitraries.ts"],
    platform: "node",
    external: PACKAGE,
    plugins: [textImports],
    output: { dir: OUT, format: "esm", comments: false },
  });
  for (const [module, text] of publicDeclarations()) {
    const file = path.join(OUT, `${module}.d.ts`);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text);
  }
}
