import type { Span } from "../../base/source.js";
import { PacketFault } from "../datapath.js";

/** The largest snap length of a capture, so whatever leaves can be recorded. */
export const MAX_PACKET_BYTES = 262_144;

/** How many loop rounds and parser states one input packet may take, with all its copies. */
export const MAX_STEPS = 10_000_000;

/** Below this, a loop is faster than making a view to copy from. */
const SHORT_COPY_BYTES = 96;

/** A longer packet takes longer to copy than a view takes to make. */
const LONGEST_VIEW_KEPT = 2048;

let sharedOutput: Uint8Array | undefined;
/** The starts of `sharedOutput`, by length. */
const outputViews = new Array<Uint8Array | undefined>(LONGEST_VIEW_KEPT + 1);

/** The packet that generated code is working on. */
export class Frame {
  /** Switches never run at the same time, so they can all build their packets in one buffer. */
  readonly output = (sharedOutput ??= new Uint8Array(MAX_PACKET_BYTES));
  outputLength = 0;

  input: Uint8Array = this.output.subarray(0, 0);
  /** How many bytes of `input` the parser has consumed. */
  cursor = 0;
  /** The bytes that counters and meters are charged. */
  packetLength = 0;
  /** The bytes of the headers made valid, less those made invalid. */
  lengthChange = 0;

  /** Set by `exit` and by a parser that rejects, to unwind the calls. */
  stopped = false;
  /** The index of the error with which the parser rejected. */
  error = 0;
  stepsLeft = MAX_STEPS;

  /** Whether `output` was filled with `input`, before the deparser that is running. */
  private holdsInput = false;

  /**
   * An architecture calls this before every deparser or before none. If its headers turn out as long as those
   * that were parsed, the payload is then in place already, and copying a whole array is much quicker than copying
   * a part.
   */
  prefillOutput(): void {
    this.holdsInput = this.lengthChange === 0 && this.input.length <= MAX_PACKET_BYTES;
    if (this.holdsInput) this.output.set(this.input);
  }

  /** Puts what the parser left over behind the emitted headers. */
  appendPayload(span: Span): void {
    const { input, output, cursor } = this;
    const count = input.length - cursor;
    const start = this.reserve(count, span);
    if (this.holdsInput && start === cursor) return;
    if (count > SHORT_COPY_BYTES) {
      output.set(input.subarray(cursor), start);
    } else {
      for (let index = 0; index < count; index++) output[start + index] = input[cursor + index] as number;
    }
  }

  /** The first bytes of the output, as a view that a listener can copy whole. */
  outputUpTo(length: number): Uint8Array {
    if (length > LONGEST_VIEW_KEPT) return this.output.subarray(0, length);
    return (outputViews[length] ??= this.output.subarray(0, length));
  }

  /** Makes room for more output, and gives its offset. */
  reserve(bytes: number, span: Span): number {
    const start = this.outputLength;
    if (start + bytes > MAX_PACKET_BYTES) this.failTooLong(span);
    this.outputLength = start + bytes;
    return start;
  }

  private failTooLong(span: Span): never {
    const { length } = this.input;
    const message =
      length > MAX_PACKET_BYTES
        ? `the packet came in with ${length} bytes, and at most ${MAX_PACKET_BYTES} can leave`
        : `the packet grows past ${MAX_PACKET_BYTES} bytes`;
    throw new PacketFault("tooLong", message, span);
  }

  failEndless(span: Span): never {
    throw new PacketFault(
      "endless",
      `the packet loops for ever: it is still here after ${MAX_STEPS} rounds`,
      span,
    );
  }
}
