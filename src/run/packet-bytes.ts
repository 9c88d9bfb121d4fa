import { toHex } from "../base/bits.js";
import type { FieldPosition } from "../packet/layout.js";
import type { HexPattern } from "../packet/pattern.js";
import type { PacketBytes } from "./result.js";

/** Enough for a jumbo frame. */
const MOST_BYTES = 10_240;

/** What a failure keeps of the packet that was expected and of the one that came, whose fields are `layout`. */
export function packetBytes(
  expected: HexPattern | undefined,
  actual: Uint8Array | undefined,
  layout: readonly FieldPosition[] = [],
): PacketBytes {
  const own = expected?.byField?.fields ?? [];
  const others = layout.filter((field) => !own.some(({ offset }) => offset === field.offset));
  return {
    expected: expected?.digits.slice(0, MOST_BYTES * 2),
    actual: actual && toHex(actual.subarray(0, MOST_BYTES)),
    exact: expected?.exact ?? false,
    cut: Math.max((expected?.digits.length ?? 0) / 2, actual?.length ?? 0) > MOST_BYTES,
    fields: [...own, ...others]
      .filter(({ offset }) => offset < MOST_BYTES * 8)
      .map(({ name, offset, width }) => ({ name, offset, width }))
      .sort((one, other) => one.offset - other.offset),
  };
}
