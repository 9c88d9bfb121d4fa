// Some modules are called from synchronous code, where `await import()` cannot stand, and few runs need them.
// In the command's bundle, each is replaced by functions that load its chunk at the first call.
import { readFile } from "node:fs/promises";
import path from "node:path";

const ROOT = path.resolve(import.meta.dirname, "..");
const PREFIX = "\0on-demand:";
/** What the bundler makes of `loadNow(import(...))`. */
const LOAD = /loadNow\(Promise\.resolve\(\)\.then\(\(\) => (require\("[^"]+"\))\)\)/g;

async function standInFor(file) {
  const names = [...(await readFile(file, "utf8")).matchAll(/^export function (\w+)/gm)];
  const real = `loadNow(import(${JSON.stringify(file)}))`;
  return names.map(([, name]) => `export const ${name} = (...args) => ${real}.${name}(...args);`).join("\n");
}

/** `files` are TypeScript modules whose only exports are functions and types. */
export function onDemand(files) {
  const wanted = new Set(files.map((file) => path.resolve(ROOT, file)));
  return {
    name: "on-demand",
    resolveId(source, importer, { kind }) {
      if (kind !== "import-statement" || !source.startsWith(".")) return undefined;
      const file = path.resolve(path.dirname(importer), source).replace(/\.js$/, ".ts");
      return wanted.has(file) ? PREFIX + file : undefined;
    },
    load: (id) => (id.startsWith(PREFIX) ? standInFor(id.slice(PREFIX.length)) : undefined),
    renderChunk(code) {
      const rendered = code.replace(LOAD, "$1");
      if (rendered.includes("loadNow("))
        throw new Error("the bundler wrote an import in a form that is not known");
      return rendered;
    },
  };
}
