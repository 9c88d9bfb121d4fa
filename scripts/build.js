// Bundles the command into one CommonJS file, because Node starts that faster than many modules.
import { readFile } from "node:fs/promises";
import { build } from "esbuild";
import { buildLibrary } from "./build-library.js";
import { onDemand } from "./on-demand.js";
import { pageAssets } from "./page-assets.js";

// `import text from "./file.p4?raw"` gives the file's text, as it does under vitest.
const rawText = {
  name: "raw-text",
  setup(bundler) {
    bundler.onLoad({ filter: /\.(p4|stf)$/ }, async ({ path }) => ({
      contents: await readFile(path, "utf8"),
      loader: "text",
    }));
  },
};

await build({
  absWorkingDir: `${import.meta.dirname}/..`,
  entryPoints: {
    cli: "src/cli/main.ts",
    "fuzz-worker": "src/fuzz/search/worker.ts",
    "run-worker": "src/run/pool/worker.ts",
  },
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  bundle: true,
  platform: "node",
  target: "node20",
  format: "cjs",
  // These are large, and only some commands load them.
  external: ["@bufbuild/protobuf", "@grpc/grpc-js", "fast-check", "koffi", "tar", "z3-solver"],
  plugins: [
    onDemand([
      "src/frontend/bmv2/index.ts",
      "src/frontend/p4-14/index.ts",
      "src/script/entries/include-entries.ts",
      "src/script/entries/write-request.ts",
    ]),
    pageAssets,
    rawText,
  ],
  logLevel: "warning",
});

await buildLibrary([rawText]);
