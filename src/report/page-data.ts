import type { CoverageItem } from "../run/coverage/tally.js";
import type { packetEntry, testEntry } from "./json.js";
import type { Noun } from "./reporter.js";

// What `html.ts` hands to the script in `page/`. A page carries its own script, so none of this is promised.

export type BlockKind = "test" | "traces" | "source" | "summary";

export interface PageTest extends ReturnType<typeof testEntry> {
  /** Why it did not pass. */
  readonly reason?: string;
  /** Which block of traces has its packets, and where. */
  readonly traces?: { readonly block: number; readonly index: number };
}

export type PageFailure = PageTest["failures"][number];
export type PageDiagnostic = PageTest["diagnostics"][number];
export type PageNetwork = NonNullable<PageTest["network"]>;
export type PagePacket = ReturnType<typeof packetEntry>;
export type PageStep = PagePacket["steps"][number];

export interface PageSummary {
  readonly noun: Noun;
  readonly shard?: string;
  readonly stopped?: string;
  readonly coverage?: readonly CoverageItem[];
}
