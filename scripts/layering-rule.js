// ESLint rule: under src/, a folder imports only from itself and from the rows above its own.
import path from "node:path";

const ROWS = [
  ["base"],
  ["ir", "capture"],
  ["frontend", "engine", "control", "packet"],
  ["arch"],
  ["p4runtime"],
  ["script"],
  ["network", "lucid"],
  ["target"],
  ["run"],
  ["fuzz", "report", "app"],
  ["conform"],
  ["api"],
  ["cli", "index", "vitest"],
];

const SOURCE_ROOT = path.resolve(import.meta.dirname, "../src");

function folderOf(file) {
  return path
    .relative(SOURCE_ROOT, file)
    .split(path.sep)[0]
    .replace(/\.[jt]s$/, "");
}

function rowOf(folder) {
  return ROWS.findIndex((row) => row.includes(folder));
}

export const layering = {
  meta: { type: "problem", schema: [] },
  create(context) {
    const own = folderOf(context.filename);

    function checkImport(node) {
      const specifier = node.source?.value;
      if (typeof specifier !== "string" || !specifier.startsWith(".")) return;
      const imported = folderOf(path.resolve(path.dirname(context.filename), specifier));
      if (imported === own) return;
      if (rowOf(imported) === -1 || rowOf(imported) >= rowOf(own)) {
        context.report({
          node,
          message: `${own}/ may import only from rows above it, not from ${imported}/.`,
        });
      }
    }

    return {
      ImportDeclaration: checkImport,
      ImportExpression: checkImport,
      ExportAllDeclaration: checkImport,
      ExportNamedDeclaration: checkImport,
    };
  },
};
