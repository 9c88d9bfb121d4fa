import { MAX_PACKET_BYTES, type Frame } from "../../engine/runtime/frame.js";

// Egress parses what ingress has deparsed while it writes to the same output, so the bytes must move aside.

/** Making a view allocates, so those for lengths up to a jumbo frame's are kept. */
const LONGEST_KEPT = 10_000;

let aside: Uint8Array | undefined;
const viewsByLength = new Map<number, { readonly from: Uint8Array; readonly to: Uint8Array }>();

/** A copy of the frame's output, which the next call overwrites. All frames have the same output buffer. */
export function borrowOutput({ output, outputLength }: Frame): Uint8Array {
  let views = viewsByLength.get(outputLength);
  if (views === undefined) {
    aside ??= new Uint8Array(MAX_PACKET_BYTES);
    views = { from: output.subarray(0, outputLength), to: aside.subarray(0, outputLength) };
    if (outputLength <= LONGEST_KEPT) viewsByLength.set(outputLength, views);
  }
  views.to.set(views.from);
  return views.to;
}
