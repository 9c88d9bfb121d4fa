import { plural } from "../base/plural.js";
import type { Status } from "../run/result.js";
import type { Noun, Summary } from "./reporter.js";

export const STOP_REASONS: Record<NonNullable<Summary["stopped"]>, string> = {
  bail: "the run stopped at a failure (--bail), so some tests were not run",
  interrupt: "the run was interrupted, so some tests were not run",
};

/** How many results had each status. */
export class StatusCounts {
  readonly of: Record<Status, number> = { passed: 0, failed: 0, error: 0, skipped: 0 };
  total = 0;

  add(status: Status): void {
    this.of[status]++;
    this.total++;
  }

  /** Such as "3 tests: 2 passed, 1 error". */
  describe(noun: Noun, paint: (text: string, status: Status) => string = (text) => text): string {
    const statuses = (Object.keys(this.of) as Status[]).filter((status) => this.of[status] > 0);
    const parts = statuses.map((status) => {
      const count = this.of[status];
      return paint(status === "error" ? plural(count, "error") : `${count} ${status}`, status);
    });
    return plural(this.total, noun) + (parts.length > 0 ? `: ${parts.join(", ")}` : "");
  }
}
