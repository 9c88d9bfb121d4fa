import { NO_COLOURS } from "../../src/report/colours.js";
import { JsonReporter } from "../../src/report/json.js";
import type { Noun, Reporter, Sink, Summary } from "../../src/report/reporter.js";
import { resultOf, type TestResult } from "../../src/run/result.js";

/** Something to trouble each format. */
export const AWKWARD = [
  '</script><!--<img src=x onerror="document.title=1"> ]]> &amp; [[ATTACHMENT|x]]',
  "::error::x %0A ##[group]y, a: b \\# TODO # SKIP",
  "...",
  "ok 99",
  "Bail out!",
  "\0\x1b[31m\r\x85\u2028\ufffe\uffff\ud800 \u00a0\u3000é中😀",
].join("\n");

/** A failed test with every field set, and `text` wherever a user's text can stand. */
export function failedWith(text: string, file = "t.stf"): TestResult {
  const at = { file, line: 3 };
  const diagnostic = {
    message: text,
    hint: text,
    file: "t.p4",
    line: 2,
    column: 3,
    length: 2,
    excerpt: text,
  };
  const sending = { sentAt: { file, line: 2 }, capture: { file: text, packet: 4 } };
  const steps = [
    { label: "ingress", text: "", depth: 0 },
    { label: "table", text, depth: 1, at: { file: "t.p4", line: 1 } },
  ];
  const fields = [{ name: text, offset: 8, width: 8 }];
  return {
    file,
    name: text,
    status: "failed",
    diagnostics: [{ ...diagnostic, severity: "warning" }],
    failures: [
      {
        kind: "mismatch",
        at,
        message: text,
        differences: [{ field: text, expected: "2", actual: "1" }],
        bytes: { expected: "**02", actual: "0101ff", exact: false, cut: false, fields },
        details: [text],
        diagnostic: { ...diagnostic, severity: "error" },
        cause: { ...sending, certain: false, path: steps },
        hint: text,
      },
    ],
    omittedFailures: 2,
    output: [{ at, text }],
    omittedOutput: 3,
    properties: [{ name: text, ...at, applied: 3, violated: 1, vacuous: 2 }],
    seed: 7,
    written: [text],
    packets: [{ ...sending, number: 4, port: 1, steps, omittedSteps: 5 }],
    omittedPackets: 6,
  };
}

/** One result of each status. */
export function resultsWith(text: string): TestResult[] {
  return [
    { ...resultOf("t.stf", "passed", []), name: `first ${text}` },
    failedWith(text),
    resultOf(` ${text}`, "error", [{ severity: "error", message: text, file: ` ${text}` }]),
    resultOf("s.stf", "skipped", [{ severity: "warning", message: text, file: "s.stf" }]),
  ];
}

export function render(
  Format: new (sink: Sink, noun: Noun) => Reporter,
  results: readonly TestResult[],
  summary: Summary = {},
): string {
  let text = "";
  const reporter = new Format({ write: (part) => (text += part), colours: NO_COLOURS }, "test");
  for (const result of results) reporter.add(result);
  reporter.finish(summary);
  return text;
}

export function jsonReport(results: readonly TestResult[], summary: Summary = {}): string {
  return render(JsonReporter, results, summary);
}
