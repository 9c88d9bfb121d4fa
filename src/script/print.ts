import { formOf } from "./families.js";
import type { Statement } from "./syntax.js";

function printStatement(statement: Statement, indent: string): string {
  const words = formOf(statement).print(statement);
  const line = indent + words.filter((word) => word !== undefined).join(" ");
  if (!("body" in statement)) return `${line}\n`;
  return `${line} {\n${printStatements(statement.body, `${indent}  `)}${indent}}\n`;
}

/** STF text that parses to the same statements. */
export function printStatements(statements: readonly Statement[], indent = ""): string {
  return statements.map((statement) => printStatement(statement, indent)).join("");
}
