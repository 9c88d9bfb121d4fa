import { statSync } from "node:fs";
import path from "node:path";

/** File systems stamp by a clock that lags a little. */
const CLOCK_SLACK_MS = 20;

function look(file: string): { readonly stamp: string; readonly changedAt: number } {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(file);
    return { stamp: [ino, size, mtimeMs, ctimeMs].join(), changedAt: ctimeMs };
  } catch {
    return { stamp: "absent", changedAt: 0 };
  }
}

/**
 * Knows which tests depend on files that have changed since they ran. It looks at the files rather than waiting for
 * events, which mounted folders do not give, and which editors that save by rename confuse.
 */
export class ChangeTracker {
  /** For each test, the stamp of each input. Absent if the input may have changed while the test ran. */
  private readonly stamps = new Map<string, Map<string, string | undefined>>();

  /** `startedAt` is the time on the wall clock before any of the inputs was read. */
  note(test: string, inputs: Iterable<string>, startedAt: number): void {
    const stamps = new Map<string, string | undefined>();
    for (const input of inputs) {
      const { stamp, changedAt } = look(input);
      const wasMoving = changedAt > startedAt - CLOCK_SLACK_MS && changedAt <= Date.now() + CLOCK_SLACK_MS;
      stamps.set(path.resolve(input), wasMoving ? undefined : stamp);
    }
    this.stamps.set(test, stamps);
  }

  /** Those of the tests that have never run, or whose inputs have changed. */
  outdated(tests: readonly string[]): Set<string> {
    const seen = new Map<string, string>();
    const hasChanged = ([input, stamp]: [string, string | undefined]) => {
      const present = seen.get(input) ?? look(input).stamp;
      seen.set(input, present);
      return present !== stamp;
    };
    const isOutdated = (stamps?: Map<string, string | undefined>) => !stamps || [...stamps].some(hasChanged);
    return new Set(tests.filter((test) => isOutdated(this.stamps.get(test))));
  }
}
