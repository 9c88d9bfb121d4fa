// The parts of a target file that every kind of target shares.
import * as v from "valibot";
import { Refusal } from "../../base/diagnostics.js";
import { parseDuration } from "../../script/duration.js";

const MOST_MS = 3_600_000;

function millisecondsOf(text: string): number {
  try {
    return parseDuration(text) / 1000;
  } catch (error) {
    if (error instanceof Refusal) return NaN;
    throw error;
  }
}

function duration(fallback: string) {
  const wanted = 'a duration from 1ms to 3600s, such as "500ms"';
  const isFit = (text: string) => millisecondsOf(text) >= 1 && millisecondsOf(text) <= MOST_MS;
  return v.optional(v.pipe(v.string(wanted), v.check(isFit, wanted), v.transform(millisecondsOf)), fallback);
}

const TIMEOUTS = v.strictObject({
  /** To start or reach the switch, and to load the program. */
  connect: duration("20s"),
  /** For the answer to one command. */
  reply: duration("10s"),
  /** For a packet that is expected. */
  packet: duration("2s"),
  /** How long nothing must leave before the switch counts as done. */
  quiet: duration("100ms"),
});

/** In milliseconds. */
export type Timeouts = v.InferOutput<typeof TIMEOUTS>;

export const COMMON_SETTINGS = { version: v.literal(1), timeouts: v.optional(TIMEOUTS, {}) };

export const TEXT = v.pipe(
  v.string(),
  v.check((text) => text !== "" && !text.includes("\0"), "a string that is not empty"),
);
