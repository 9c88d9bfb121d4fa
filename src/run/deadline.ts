import { errorAt, InputError, type Diagnostic } from "../base/diagnostics.js";
import { printDuration } from "../script/duration.js";

export function timeoutError(file: string, timeoutMs: number): Diagnostic {
  const limit = printDuration(Math.round(timeoutMs * 1000));
  return errorAt(file, `the test did not end within ${limit}`, "allow it more time with --timeout");
}

const PACKETS_PER_LOOK = 32;
const MS_PER_PAUSE = 100;

function nowMs(): number {
  // `performance` costs a millisecond to load.
  return Number(process.hrtime.bigint()) / 1e6;
}

/** Lets a test that runs on the main thread be interrupted, or time out, between its packets. */
export class Deadline {
  private file = "";
  private startedAt = 0;
  private pausedAt = nowMs();
  private packets = 0;

  constructor(
    private readonly timeoutMs: number,
    private readonly signal: AbortSignal,
  ) {}

  restart(file: string): void {
    this.file = file;
    this.startedAt = nowMs();
  }

  /** Throws if the test has to end. */
  afterPacket(): Promise<void> | undefined {
    if (++this.packets % PACKETS_PER_LOOK !== 0) return undefined;
    this.signal.throwIfAborted();
    const now = nowMs();
    if (now - this.startedAt > this.timeoutMs)
      throw new InputError([timeoutError(this.file, this.timeoutMs)]);
    return this.pause(now);
  }

  /** Now and then, gives the event loop a turn, in which it can notice a signal. */
  pause(now = nowMs()): Promise<void> | undefined {
    if (now - this.pausedAt < MS_PER_PAUSE) return undefined;
    this.pausedAt = now;
    return new Promise((resolve) => setImmediate(resolve));
  }
}
