import { existsSync } from "node:fs";
import { InputError, Refusal, refuse, type Diagnostic } from "../base/diagnostics.js";
import { readSource } from "../base/files.js";
import { present } from "../base/invariant.js";
import type { SourceFile } from "../base/source.js";
import { writeFile } from "../base/write-file.js";
import { firstDifference } from "../lucid/expected/compare-outputs.js";
import { isRemark, parseOutput, seedOfOutput } from "../lucid/expected/parse-output.js";
import { companionOf, ENDINGS, loadLucid } from "../lucid/load.js";
import type { Program } from "../lucid/program.js";
import { simulate } from "../lucid/simulate.js";
import type { Specification } from "../lucid/spec/specification.js";
import { diagnosticsOf, resultOf, type Failure, type TestResult } from "./result.js";

export interface LucidTestOptions {
  /** Write the expected output if it is absent or differs. */
  readonly update?: boolean;
  /** Counts if neither the specification nor the expected output has a seed. */
  readonly seed?: number;
  /** Gets the files on which the result depends. */
  readonly inputs?: Set<string>;
}

type Outcome = Pick<TestResult, "status"> & Partial<TestResult>;

/** How much of the trace a fault shows. */
const LINES_BEFORE_FAULT = 3;

/** The whole output is held in memory. */
const MOST_CHARACTERS = 200_000_000;

function faultOf(file: string, diagnostic: Diagnostic, printed: readonly string[]): Failure {
  const at = { file: diagnostic.file ?? file, line: diagnostic.line ?? 1 };
  const details = printed.slice(-LINES_BEFORE_FAULT).filter((text) => !isRemark(text));
  const { message, hint } = diagnostic;
  return { kind: "fault", at, message, differences: [], details, diagnostic, hint };
}

/** Gives what the run prints, or how it fails. */
function outputOf(
  file: string,
  program: Program,
  specification: Specification,
  seed: bigint,
): SourceFile | Failure {
  const printed: string[] = [];
  let lookalike: string | undefined;
  let characters = 0;
  const result = (text: string) => {
    characters += text.length + 1;
    if (characters > MOST_CHARACTERS) throw new Refusal("the output is too long to compare");
    if (text.includes("dpt:")) lookalike ??= text.split("\n").find(isRemark);
    printed.push(text);
  };
  try {
    simulate(program, specification, seed, { result, remark: (text) => printed.push(text) });
  } catch (error) {
    if (error instanceof Refusal) refuse(file, error.message);
    if (error instanceof InputError) return faultOf(file, present(error.diagnostics[0]), printed);
    throw error;
  }
  if (lookalike !== undefined) {
    refuse(file, `the program prints '${lookalike}', and a line that starts with 'dpt:' is never compared`);
  }
  return { path: file, text: `${printed.join("\n")}\n` };
}

function compare(expected: SourceFile, actual: SourceFile): Failure | undefined {
  const difference = firstDifference(parseOutput(expected), parseOutput(actual));
  if (difference === undefined) return undefined;
  const { kind, line, message, fields, details } = difference;
  const hint = "if the program is right, record its output with --update";
  return { kind, at: { file: expected.path, line }, message, differences: fields, details, hint };
}

function isCurrent(expected: SourceFile, actual: SourceFile): boolean {
  try {
    return compare(expected, actual) === undefined;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function check(file: string, options: LucidTestOptions, warnings: Diagnostic[]): Outcome {
  for (const ending of ENDINGS) options.inputs?.add(companionOf(file, ending));
  const { program, specification, sources } = loadLucid(file, undefined, warnings);
  for (const source of sources) options.inputs?.add(source);
  if (specification === undefined) {
    refuse(file, `there is nothing to simulate: '${companionOf(file, ".json")}' does not exist`);
  }
  const golden = companionOf(file, ".expected");
  const expected = existsSync(golden) ? readSource(golden) : undefined;
  if (expected === undefined && !options.update) {
    refuse(file, `there is nothing to compare with: '${golden}' does not exist`, "record it with --update");
  }
  const seed = specification.seed ?? (expected && seedOfOutput(expected)) ?? BigInt(options.seed ?? 0);
  const actual = outputOf(file, program, specification, seed);
  if ("kind" in actual) return { status: "failed", failures: [actual] };
  if (!options.update) {
    const failure = compare(present(expected), actual);
    return failure ? { status: "failed", failures: [failure] } : { status: "passed" };
  }
  if (expected && isCurrent(expected, actual)) return { status: "passed" };
  writeFile(golden, actual.text);
  return { status: "passed", written: [golden] };
}

/** Holds what a Lucid program prints against the `.expected` file beside it. */
export function runLucidTest(file: string, options: LucidTestOptions): Promise<TestResult> {
  const warnings: Diagnostic[] = [];
  try {
    const outcome = check(file, options, warnings);
    return Promise.resolve({ ...resultOf(file, outcome.status, warnings), ...outcome });
  } catch (error) {
    return Promise.resolve(resultOf(file, "error", [...warnings, ...diagnosticsOf(error, file)]));
  }
}
