import type { createColors } from "picocolors";
import type { TestResult } from "../run/result.js";

export type Colours = ReturnType<typeof createColors>;

/** Somewhere to write, with the colours that suit it. */
export interface Sink {
  write(text: string): void;
  readonly colours: Colours;
}

/** Renders results. It decides nothing about them. */
export interface Reporter {
  add(result: TestResult): void;
  finish(): void;
}
