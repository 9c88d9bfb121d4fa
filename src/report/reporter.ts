import type { CoverageItem } from "../run/coverage/tally.js";
import type { TestResult } from "../run/result.js";
import type { Colours } from "./colours.js";

/** Somewhere to write, with the colours that suit it. */
export interface Sink {
  write(text: string): void;
  readonly colours: Colours;
}

/** What one result is about. */
export type Noun = "test" | "program";

/** Which part of a suite a run was. */
export interface ShardSummary {
  /** From 1 to `count`. */
  readonly index: number;
  readonly count: number;
  /** Equal for the shards of one suite. */
  readonly suite: string;
  /** For each result, the position of its file in the whole suite. */
  readonly positions: readonly number[];
}

/** What is known only when the run has ended. */
export interface Summary {
  readonly coverage?: readonly CoverageItem[];
  /** The text of the files that `coverage` names. Without it, they are read from disk. */
  readonly sources?: ReadonlyMap<string, string>;
  readonly shard?: ShardSummary;
  /** Why some tests were not run. */
  readonly stopped?: "bail" | "interrupt";
}

/** Renders results. It decides nothing about them. */
export interface Reporter {
  add(result: TestResult): void;
  finish(summary: Summary): void;
}
