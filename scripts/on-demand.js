// Some modules are called from synchronous code, where `await import()` cannot stand, and few runs need them.
// In the bundle, each is replaced by functions that initialise it at the first call.
import { readFile } from "node:fs/promises";
import path from "node:path";

const NAMESPACE = "on-demand";
const ROOT = path.resolve(import.meta.dirname, "..");

/** `files` are TypeScript modules whose only exports are functions and types. */
export function onDemand(files) {
  const wanted = new Set(files.map((file) => path.resolve(ROOT, file)));
  return {
    name: NAMESPACE,
    setup(bundler) {
      bundler.onResolve({ filter: /^\..*\.js$/, namespace: "file" }, ({ path: imported, resolveDir }) => {
        const file = path.resolve(resolveDir, imported).replace(/\.js$/, ".ts");
        return wanted.has(file) ? { path: path.relative(ROOT, file), namespace: NAMESPACE } : undefined;
      });
      bundler.onLoad({ filter: /./, namespace: NAMESPACE }, async ({ path: relative }) => {
        const file = path.resolve(ROOT, relative);
        const names = [...(await readFile(file, "utf8")).matchAll(/^export function (\w+)/gm)];
        const real = `require(${JSON.stringify(`./${path.basename(file)}`)})`;
        const lines = names.map(
          ([, name]) => `export const ${name} = (...args) => ${real}.${name}(...args);`,
        );
        return { contents: lines.join("\n"), resolveDir: path.dirname(file) };
      });
    },
  };
}
