import type { TestResult } from "../run/result.js";
import { formatDiagnostic } from "./diagnostic.js";
import type { Sink } from "./reporter.js";

/** Shows each warning once, however many tests share the program that it is about. */
export class WarningReporter {
  private readonly shown = new Set<string>();

  constructor(private readonly sink: Sink) {}

  add({ diagnostics }: TestResult): void {
    for (const diagnostic of diagnostics) {
      if (diagnostic.severity !== "warning") continue;
      const text = formatDiagnostic(diagnostic, this.sink.colours).join("\n");
      if (!this.shown.has(text)) this.sink.write(`${text}\n`);
      this.shown.add(text);
    }
  }
}
