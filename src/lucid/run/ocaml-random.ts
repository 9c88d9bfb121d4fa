import { createHash } from "node:crypto";

const WORDS = 55;
const LAG = 24;
const THIRTY_BITS = 2 ** 30 - 1;

/** The numbers that OCaml 4's `Random` gives for a seed, so that a seed means here what it means to Lucid. */
export class OcamlRandom {
  private readonly words = Array.from({ length: WORDS }, (_, index) => index);
  private position = 0;

  constructor(seed: bigint) {
    let digest = Buffer.from("x");
    for (let round = 0; round < 2 * WORDS; round++) {
      digest = createHash("md5").update(digest).update(String(seed)).digest();
      this.words[round % WORDS] = (this.word(round) ^ digest.readInt32LE(0)) & THIRTY_BITS;
    }
  }

  /** 30 random bits. */
  bits(): number {
    this.position = (this.position + 1) % WORDS;
    const old = this.word(this.position);
    const next = (this.word(this.position + LAG) + (old ^ (old >> 25))) & THIRTY_BITS;
    this.words[this.position] = next;
    return next;
  }

  /** From 0 to `bound` - 1. A draw from the last, incomplete round of remainders is made again. */
  below(bound: number): number {
    for (;;) {
      const drawn = this.bits();
      const remainder = drawn % bound;
      if (drawn - remainder + bound <= 2 ** 30) return remainder;
    }
  }

  /** What `Sys.random()` gives: 30 bits and two tosses. */
  word32(): number {
    const toss = () => 1 - (this.bits() % 2);
    return this.bits() * 4 + toss() * 2 + toss();
  }

  private word(index: number): number {
    return this.words[index % WORDS] ?? 0;
  }
}
