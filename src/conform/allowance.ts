import { createHash } from "node:crypto";
import { present } from "../base/invariant.js";
import type { Frame } from "./case.js";

/** A packet of which the bits that are set in `free` may be anything. */
export interface LooseFrame extends Frame {
  readonly free: Uint8Array;
}

/** The outcomes that have the same number of packets, on the same ports and of the same lengths. */
export interface Shape {
  readonly frames: readonly LooseFrame[];
  seen: number;
}

/** Enough runs to see every free bit change. */
export const FEW_VARIANTS = 24;

/** Copies of a packet may leave in any order. */
function inOrder<Item extends Frame>(frames: readonly Item[]): Item[] {
  return frames.toSorted((one, other) => one.port - other.port || one.bytes.length - other.bytes.length);
}

function shapeKey(frames: readonly Frame[]): string {
  return frames.map(({ port, bytes }) => `${port}:${bytes.length}`).join();
}

function exactKey(frames: readonly Frame[]): string {
  const digests = frames.map(
    ({ port, bytes }) => `${port}:${createHash("sha256").update(bytes).digest("base64")}`,
  );
  return digests.sort().join();
}

function fits({ port, bytes, free }: LooseFrame, frame: Frame): boolean {
  if (port !== frame.port || bytes.length !== frame.bytes.length) return false;
  return bytes.every((byte, at) => ((byte ^ (frame.bytes[at] ?? 0)) & ~(free[at] ?? 0)) === 0);
}

/** What is left on each side when as many packets as possible have been paired. */
export function unpaired(wanted: readonly LooseFrame[], got: readonly Frame[]): [LooseFrame[], Frame[]] {
  const partners = new Map<Frame, LooseFrame>();
  function pair(loose: LooseFrame, tried: Set<Frame>): boolean {
    for (const frame of got) {
      if (tried.has(frame) || !fits(loose, frame)) continue;
      tried.add(frame);
      const rival = partners.get(frame);
      if (rival !== undefined && !pair(rival, tried)) continue;
      partners.set(frame, loose);
      return true;
    }
    return false;
  }
  return [wanted.filter((loose) => !pair(loose, new Set())), got.filter((frame) => !partners.has(frame))];
}

/**
 * What may leave for one input, as learnt from runs with other choices. If some outcome came only once, there are
 * likely others that never came. If each came again and again, as with a selector's members, those are all.
 */
export class Allowance {
  private readonly byShape = new Map<string, Shape>();
  private readonly outcomes = new Map<string, number>();
  private isUnknown = false;
  private restsOnUndefined = false;

  constructor(private readonly usual: readonly Frame[]) {
    this.add(usual);
  }

  /** The usual one comes first. */
  get shapes(): readonly Shape[] {
    return [...this.byShape.values()];
  }

  /** Whether nothing that leaves can be called wrong. */
  get isOpen(): boolean {
    return this.isUnknown || this.shapes.some(({ seen }) => seen === 1);
  }

  /** Whether more runs could make it stricter. */
  get isUndecided(): boolean {
    return !this.isUnknown && this.byShape.size > 1;
  }

  add(outputs: readonly Frame[]): void {
    const frames = inOrder(outputs);
    const exact = exactKey(frames);
    this.outcomes.set(exact, (this.outcomes.get(exact) ?? 0) + 1);
    const shape = this.byShape.get(shapeKey(frames)) ?? {
      frames: frames.map(({ port, bytes }) => ({ port, bytes, free: new Uint8Array(bytes.length) })),
      seen: 0,
    };
    this.byShape.set(shapeKey(frames), shape);
    shape.seen++;
    shape.frames.forEach(({ bytes, free }, index) => {
      const other = present(frames[index]).bytes;
      bytes.forEach((byte, at) => (free[at] = (free[at] ?? 0) | (byte ^ (other[at] ?? 0))));
    });
  }

  /**
   * For a run that differs from the usual one only in its undefined values. No number of runs finds all that
   * those can do.
   */
  addUndefined(outputs: readonly Frame[]): void {
    this.restsOnUndefined ||= exactKey(outputs) !== exactKey(this.usual);
    this.isUnknown ||= shapeKey(inOrder(outputs)) !== shapeKey(inOrder(this.usual));
    this.add(outputs);
  }

  giveUp(): void {
    this.isUnknown = true;
  }

  allows(outputs: readonly Frame[]): boolean {
    if (this.isUnknown || this.outcomes.has(exactKey(outputs))) return true;
    if (!this.restsOnUndefined && ![...this.outcomes.values()].includes(1)) return false;
    const shape = this.byShape.get(shapeKey(inOrder(outputs)));
    if (shape === undefined) return this.isOpen;
    return shape.seen < FEW_VARIANTS || unpaired(shape.frames, outputs)[0].length === 0;
  }

  /** What to hold outputs against that are not allowed. */
  nearest(outputs: readonly Frame[]): readonly LooseFrame[] {
    const { frames } = this.byShape.get(shapeKey(inOrder(outputs))) ?? present(this.shapes[0]);
    if (unpaired(frames, outputs).some((left) => left.length > 0)) return frames;
    // Each bit is one that may vary, but no choice gives them all together.
    return frames.map((frame) => ({ ...frame, free: new Uint8Array(frame.bytes.length) }));
  }
}
