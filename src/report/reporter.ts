import type { createColors } from "picocolors";
import type { CoverageItem } from "../run/coverage/tally.js";
import type { TestResult } from "../run/result.js";

export type Colours = ReturnType<typeof createColors>;

/** Somewhere to write, with the colours that suit it. */
export interface Sink {
  write(text: string): void;
  readonly colours: Colours;
}

/** What is known only when the run has ended. */
export interface Summary {
  readonly coverage?: readonly CoverageItem[];
}

/** Renders results. It decides nothing about them. */
export interface Reporter {
  add(result: TestResult): void;
  finish(summary: Summary): void;
}
