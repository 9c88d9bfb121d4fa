import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";
import { InputError, type Diagnostic } from "../../src/base/diagnostics.js";
import { present } from "../../src/base/invariant.js";
import { loadLucid } from "../../src/lucid/load.js";
import { simulate } from "../../src/lucid/simulate.js";

export type Files = Readonly<Record<string, string | object>>;

export const GO = { events: [{ name: "go", args: [] }] };

/** Writes the files to a new folder, and gives the path of `main.dpt` there. */
export function programWith(files: Files): string {
  const folder = mkdtempSync(path.join(tmpdir(), "stf-lucid-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(path.join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  }
  return path.join(folder, "main.dpt");
}

/** The lines of the trace and the final state, trimmed. */
export function run(source: string, spec: string | object = GO, others: Files = {}): string[] {
  const file = programWith({ "main.dpt": source, "main.json": spec, ...others });
  const { program, specification } = loadLucid(file, undefined, []);
  const printed: string[] = [];
  const printer = { result: (text: string) => printed.push(...text.split("\n")), remark: () => undefined };
  simulate(program, present(specification), specification?.seed ?? 0n, printer);
  return printed.map((line) => line.trim()).filter(Boolean);
}

export function traceOf(...given: Parameters<typeof run>): string[] {
  const lines = run(...given);
  return lines.slice(0, lines.indexOf("Switch 0 : {"));
}

/** What the program itself prints. */
export function printedBy(...given: Parameters<typeof run>): string[] {
  return traceOf(...given).filter((line) => !line.startsWith("t="));
}

export function errorOf(...given: Parameters<typeof run>): Diagnostic | undefined {
  try {
    run(...given);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error.diagnostics[0];
    throw error;
  }
}
