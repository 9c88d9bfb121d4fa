import type { Pipeline } from "../arch/architecture.js";
import { warningAt } from "../base/diagnostics.js";
import { readCapture } from "../capture/read-capture.js";
import { diagnosticsOf, resultOf, type TestResult } from "../run/result.js";
import { readScript } from "../script/read-script.js";
import { resolveScript } from "../script/resolve-script.js";
import { declaresNetwork } from "../script/statements/network-declarations.js";
import type { Step, TestCase } from "../script/test-case.js";
import type { Case, Stimulus } from "./case.js";

function stimuliOfStep(step: Step): Stimulus[] {
  const { span } = step;
  if (step.kind === "control") return step.show ? [] : [{ kind: "control", operation: step.operation, span }];
  if (step.kind === "send") return [{ kind: "packet", port: step.port, bytes: step.bytes, span }];
  if (step.kind !== "sendCapture") return [];
  const packets = readCapture(step.path, span);
  return Array.from({ length: packets.count }, (_, index) => {
    return { kind: "packet", port: step.port, bytes: Uint8Array.from(packets.at(index)), span };
  });
}

function caseOf(file: string, { name, steps, errors }: TestCase): Case | TestResult {
  if (errors !== undefined) return { ...resultOf(file, "error", errors), name };
  const timed = steps.find((step) => step.kind === "advance" || (step.kind === "sendCapture" && step.timed));
  if (timed !== undefined) {
    const reason = warningAt(timed.span, "the clock of an external switch cannot be moved");
    return { ...resultOf(file, "skipped", [reason]), name };
  }
  return { file, name, stimuli: steps.flatMap(stimuliOfStep) };
}

/** The commands and packets of each test in a file, or the result of a test that cannot be tried. */
export function readGivenCases(file: string, pipeline: Pipeline): (Case | TestResult)[] {
  try {
    const script = readScript(file);
    if (declaresNetwork(script))
      return [resultOf(file, "skipped", [warningAt(file, "a network runs on no external target")])];
    return resolveScript(script, pipeline).tests.map((test) => caseOf(file, test));
  } catch (error) {
    return [resultOf(file, "error", diagnosticsOf(error, file))];
  }
}
