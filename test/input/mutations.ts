import { writeFileSync } from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect } from "vitest";
import type { TestResult } from "../../src/run/result.js";
import { resultsOf } from "./outcome.js";

const EDGES = ["0", "1", "-1", "7", "33", "65", "256", "2049", "65536", "4294967296", "9".repeat(30), "0x"];
const STRAYS = ["", "(", ")", "{", "}", "[", "]", '"', "_", "*", "$", "\n", "#", "<", "\\", "é", "__proto__"];
const JSON_STRAYS = [null, true, -1, 0, 1, 0.5, 65, 2 ** 32, "", "0x", "-0x1", "constructor", [], {}, [[]]];

/** For a longer search: STF_MUTANTS=5000 npx vitest run test/input/mutated-files --testTimeout 0 */
const CASES = Number(process.env["STF_MUTANTS"] ?? 50);
const SEED = 1;

/** Each edit is three numbers: what to do, where, and with what. */
const EDITS = fc.array(fc.tuple(fc.nat(7), fc.nat(), fc.nat()), { minLength: 1, maxLength: 2 });

function pick<Item>(items: readonly Item[], number: number): Item {
  return items[number % items.length] as Item;
}

function kindOf(token: string): string {
  if (/^\d/.test(token)) return "number";
  return /^\w/.test(token) ? "word" : "symbol";
}

/** Most edits put a token in the place of one of its kind, so that they get past the parser. */
export function mutatedText(text: string): fc.Arbitrary<string> {
  const original = text.replace(/\/\*[^]*?\*\/|\/\/.*|^\s*# .*/gm, "").match(/\w+|\s+|[^]/g) ?? [];
  const places = [...original.keys()].filter((index) => original[index]?.trim() !== "");
  const alike = (kind: string) => places.filter((index) => kindOf(original[index] ?? "") === kind);
  return EDITS.map((edits) => {
    const tokens = [...original];
    for (const [action, where, what] of edits) {
      const at = pick(places, where);
      if (action === 0) tokens[at] = pick(STRAYS, what);
      else if (action === 1) tokens[at] = original.slice(at, at + (what % 12)).join("") + (tokens[at] ?? "");
      else if (action <= 3) tokens[pick(alike("number"), where)] = pick(EDGES, what);
      else tokens[at] = original[pick(alike(kindOf(original[at] ?? "")), what)] ?? "";
    }
    return tokens.join("");
  });
}

function membersOf(value: unknown): [Record<string, unknown>, string][] {
  if (typeof value !== "object" || value === null) return [];
  const holder = value as Record<string, unknown>;
  const keys = Object.keys(holder).filter((key) => key !== "source_info");
  return keys.flatMap((key) => [[holder, key] as [typeof holder, string], ...membersOf(holder[key])]);
}

export function mutatedJson(text: string): fc.Arbitrary<string> {
  return EDITS.map((edits) => {
    const root: unknown = JSON.parse(text);
    const members = membersOf(root);
    for (const [action, where, what] of edits) {
      const [holder, key] = pick(members, where);
      const namesakes = members.filter(([, other]) => other === key);
      const [donor] = pick(namesakes, what);
      if (action === 0) holder[key] = undefined;
      else holder[key] = structuredClone(action <= 2 ? pick(JSON_STRAYS, what) : donor[key]);
    }
    return JSON.stringify(root);
  });
}

export function mutatedBytes(original: Buffer): fc.Arbitrary<Buffer> {
  return EDITS.map((edits) => {
    let bytes = Buffer.from(original);
    for (const [action, where, what] of edits) {
      const at = where % original.length;
      if (action === 0) bytes = bytes.subarray(0, at);
      else bytes[at] = action <= 3 ? pick([0, 1, 0x7f, 0xff], what) : what;
    }
    return bytes;
  });
}

export function internalErrorsOf(results: readonly TestResult[]): string[] {
  const messages = results.flatMap(({ diagnostics }) => diagnostics.map(({ message }) => message));
  return messages.filter((message) => message.startsWith("internal error"));
}

/** Runs t.stf in `folder` with each content in turn as the file `name`. Gives the statuses that were seen. */
export async function survives(
  folder: string,
  name: string,
  contents: fc.Arbitrary<string | Buffer>,
): Promise<Set<string>> {
  const statuses = new Set<string>();
  const property = fc.asyncProperty(contents, async (content) => {
    writeFileSync(path.join(folder, name), content);
    const results = await resultsOf(path.join(folder, "t.stf"), { traces: true });
    expect(results).not.toEqual([]);
    expect(internalErrorsOf(results)).toEqual([]);
    for (const { status } of results) statuses.add(status);
  });
  await fc.assert(property, { seed: SEED, numRuns: CASES, unbiased: true });
  return statuses;
}
