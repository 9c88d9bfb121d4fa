// A maximum matching between expected packets and outputs, whatever their order.
import { toHex } from "../../base/bits.js";
import { present } from "../../base/invariant.js";
import { acceptsLength, bitsOf, type HexPattern } from "../../packet/pattern.js";
import type { Recording } from "../recording.js";
import type { Expected } from "../traffic.js";

/** One packet that is expected. */
export interface Wanted {
  readonly source: Expected;
  readonly index: number;
  /** It may leave by any of these. */
  readonly ports: readonly number[];
}

/** The outputs that one pattern accepts. All who ask for the same share this. */
interface Candidates {
  readonly outputs: readonly number[];
  /** Those before this position are taken. */
  firstFree: number;
}

function maskedHex(packet: Uint8Array, mask: Uint8Array): string {
  return toHex(mask.map((bits, index) => bits & (packet[index] ?? 0)));
}

/** Finds candidates by their bytes, with one index for each mask, so that no two long lists are compared. */
class CandidateIndex {
  private readonly byShape = new Map<string, Map<string, Candidates>>();

  constructor(
    private readonly pool: readonly number[],
    private readonly recording: Recording,
  ) {}

  of({ source, index, ports }: Wanted): Candidates {
    const pattern = source.patternOf(index);
    const isWhole = pattern.exact && !pattern.digits.includes("*");
    if (isWhole) return this.find(`${ports.join()} whole`, ports, pattern.digits, toHex);
    const { value, mask } = bitsOf(pattern);
    const shape = `${ports.join()} ${pattern.exact} ${pattern.digits.length} ${toHex(mask)}`;
    return this.find(shape, ports, toHex(value), (packet) => keyUnder(pattern, mask, packet));
  }

  private find(
    shape: string,
    ports: readonly number[],
    key: string,
    keyOf: (packet: Uint8Array) => string | undefined,
  ): Candidates {
    const index = this.byShape.get(shape) ?? this.build(ports, keyOf);
    this.byShape.set(shape, index);
    return index.get(key) ?? { outputs: [], firstFree: 0 };
  }

  private build(ports: readonly number[], keyOf: (packet: Uint8Array) => string | undefined) {
    const { recording } = this;
    const index = new Map<string, Candidates & { outputs: number[] }>();
    for (const output of this.pool) {
      if (!ports.includes(present(recording.ports[output]))) continue;
      const key = keyOf(recording.packets.at(output));
      if (key === undefined) continue;
      const known = index.get(key);
      if (known === undefined) index.set(key, { outputs: [output], firstFree: 0 });
      else known.outputs.push(output);
    }
    return index;
  }
}

function keyUnder(pattern: HexPattern, mask: Uint8Array, packet: Uint8Array): string | undefined {
  return acceptsLength(pattern, packet.length) ? maskedHex(packet, mask) : undefined;
}

class Matching {
  readonly outputOf: (number | undefined)[];
  private readonly holderOf = new Map<number, number>();
  /** From these, no free output can be reached, now or later. */
  private readonly exhausted = new Set<Candidates>();

  constructor(private readonly candidates: readonly Candidates[]) {
    this.outputOf = candidates.map(() => undefined);
  }

  /** Gives `start` an output, for which others may have to move to outputs that suit them as well. */
  place(start: number): void {
    const displacedBy = new Map<number, number>();
    const seen = new Set<Candidates>();
    const queue = [start];
    for (const wanted of queue) {
      const own = present(this.candidates[wanted]);
      if (seen.has(own) || this.exhausted.has(own)) continue;
      seen.add(own);
      const free = this.freeAmong(own);
      if (free !== undefined) return this.shift(wanted, free, displacedBy);
      for (const output of own.outputs) {
        const holder = present(this.holderOf.get(output));
        if (displacedBy.has(holder) || seen.has(present(this.candidates[holder]))) continue;
        displacedBy.set(holder, wanted);
        queue.push(holder);
      }
    }
    seen.forEach((own) => this.exhausted.add(own));
  }

  private freeAmong(own: Candidates): number | undefined {
    while (this.holderOf.has(own.outputs[own.firstFree] ?? -1)) own.firstFree++;
    return own.outputs[own.firstFree];
  }

  private shift(last: number, free: number, displacedBy: ReadonlyMap<number, number>): void {
    let wanted: number | undefined = last;
    let output: number | undefined = free;
    while (wanted !== undefined && output !== undefined) {
      const vacated: number | undefined = this.outputOf[wanted];
      this.outputOf[wanted] = output;
      this.holderOf.set(output, wanted);
      [wanted, output] = [displacedBy.get(wanted), vacated];
    }
  }
}

/** For as many expected packets as can be, an output of their own from the pool. Earlier ones get earlier ones. */
export function matchUp(
  wanted: readonly Wanted[],
  pool: readonly number[],
  recording: Recording,
): (number | undefined)[] {
  const index = new CandidateIndex(pool, recording);
  const matching = new Matching(wanted.map((one) => index.of(one)));
  wanted.forEach((_, position) => matching.place(position));
  return matching.outputOf;
}
