// Bundler plugin. `import text from "./file?raw"` gives a file's text, as it does under vitest, and
// `import text from "./main.ts?bundled"` gives a script or a style sheet, built for a browser.
import { readFile } from "node:fs/promises";
import path from "node:path";
import { build } from "esbuild";

const SUFFIX = /\?(raw|bundled)$/;

async function forBrowser(file) {
  const options = { bundle: true, minify: true, write: false, target: "es2022" };
  return (await build({ entryPoints: [file], ...options })).outputFiles[0].text;
}

export const textImports = {
  name: "text-imports",
  resolveId: {
    filter: { id: SUFFIX },
    handler: (source, importer) => path.resolve(path.dirname(importer), source),
  },
  load: {
    filter: { id: SUFFIX },
    async handler(id) {
      const file = id.replace(SUFFIX, "");
      const text = id.endsWith("?raw") ? await readFile(file, "utf8") : await forBrowser(file);
      return { code: `export default ${JSON.stringify(text)};`, moduleType: "js" };
    },
  },
};
