import type { Failure, PacketTrace, PathStep, TestResult } from "../../run/result.js";
import type { StoredFailure, StoredPacket, StoredStep, StoredTest } from "./schema.js";

function restoreStep({ label, text, depth, file, line }: StoredStep): PathStep {
  return { label, text, depth, at: file === undefined || line === undefined ? undefined : { file, line } };
}

function restoreSending({
  file,
  line,
  packet,
  capture,
}: Pick<StoredPacket, "file" | "line" | "packet" | "capture">) {
  // The earliest reports do not name the capture.
  return {
    sentAt: { file, line },
    capture: packet === undefined ? undefined : { file: capture ?? "a capture", packet },
  };
}

function restoreFailure({ kind, file, line, input, ...rest }: StoredFailure): Failure {
  return {
    ...rest,
    // A later release may have more kinds, and they are only shown.
    kind: kind as Failure["kind"],
    at: { file, line },
    cause: input && { ...restoreSending(input), certain: input.certain, path: input.path.map(restoreStep) },
  };
}

function restorePacket(packet: StoredPacket): PacketTrace {
  const { number, port, place, steps, omittedSteps } = packet;
  return { number, port, place, ...restoreSending(packet), steps: steps.map(restoreStep), omittedSteps };
}

/** The result that an entry of the JSON report was written from. */
export function restoreResult(test: StoredTest): TestResult {
  const { diagnostics, failures, output, packets } = test;
  // The report repeats the failures' own diagnostics at the end of the test's.
  const repeated = failures.filter(({ diagnostic }) => diagnostic !== undefined).length;
  return {
    ...test,
    diagnostics: diagnostics.slice(0, diagnostics.length - repeated),
    failures: failures.map(restoreFailure),
    output: output.map(({ file, line, text }) => ({ at: { file, line }, text })),
    packets: packets?.map(restorePacket),
  };
}
