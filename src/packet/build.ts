import { Refusal } from "../base/diagnostics.js";
import { derivedFields } from "./derive.js";
import { draftOf, fillIn, isNamed } from "./draft.js";
import type { Part } from "./parts.js";
import type { PlacedHeader } from "./placed.js";

/** The bytes of the parts, and where their layers came to stand. */
export function assemble(parts: readonly Part[]): { packet: Uint8Array; headers: readonly PlacedHeader[] } {
  const { value, mask, named, headers, digitCount } = draftOf(parts);
  if (digitCount % 2 !== 0) throw new Refusal("the packet has an odd number of hex digits");
  if (Buffer.compare(mask, named) !== 0) throw new Refusal("a packet to send cannot hold a wildcard");
  for (const derived of derivedFields(headers)) {
    if (!isNamed(named, derived)) fillIn(value, derived);
  }
  return { packet: value, headers };
}

/** A packet to send. Lengths, next-protocol fields, checksums and defaults are filled in unless given. */
export function buildPacket(parts: readonly Part[]): Uint8Array {
  return assemble(parts).packet;
}
