// Builds what `import "p4-stf"` and `import "p4-stf/vitest"` give, with their types.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { publicDeclarations } from "./declarations.js";

const ROOT = path.resolve(import.meta.dirname, "..");
const OUT = path.join(ROOT, "dist/library");

export async function buildLibrary(plugins) {
  // Chunks are named by their contents, so old ones would pile up.
  rmSync(OUT, { recursive: true, force: true });
  await build({
    absWorkingDir: ROOT,
    entryPoints: ["src/index.ts", "src/vitest.ts"],
    outdir: OUT,
    bundle: true,
    splitting: true,
    platform: "node",
    target: "node20",
    format: "esm",
    packages: "external",
    plugins,
    logLevel: "warning",
  });
  for (const [module, text] of publicDeclarations()) {
    const file = path.join(OUT, `${module}.d.ts`);
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text);
  }
}
