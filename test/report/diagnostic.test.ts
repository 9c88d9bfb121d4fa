import picocolors from "picocolors";
import { expect, test } from "vitest";
import { formatDiagnostic } from "../../src/report/diagnostic.js";

function format(excerpt: string, column: number): string[] {
  const diagnostic = { severity: "error", message: "bad", hint: "mend it", file: "a.p4", line: 7 } as const;
  return formatDiagnostic({ ...diagnostic, excerpt, column, length: 2 }, picocolors.createColors(false));
}

test("shows the position, the line, the carets and the hint", () => {
  expect(format("\tx = yy;", 6)).toEqual([
    "a.p4:7:6: error: bad",
    "  7 |  x = yy;",
    "    |      ^^",
    "  hint: mend it",
  ]);
});

test.each([
  ["control characters", "\u001b[2J\u009b yy", 7],
  ["a long line", `${"x".repeat(5000)}yy${"x".repeat(5000)}`, 5001],
])("the carets stay under their text after %s", (_, excerpt, column) => {
  const [, line = "", carets = ""] = format(excerpt, column);
  expect(line).toMatch(/^[ -~]{1,140}$/);
  expect(carets.indexOf("^^")).toBe(line.indexOf("yy"));
});
