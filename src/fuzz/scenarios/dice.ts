import { allOnes } from "../../base/bits.js";
import { Random } from "../../base/random.js";

/** The choices of a generator, all drawn from one seed. */
export class Dice {
  private readonly random: Random;

  constructor(seed: number) {
    this.random = new Random(seed);
  }

  /** From 0 to before `bound`. */
  below(bound: number): number {
    return Math.floor((this.random.nextUint32() / 2 ** 32) * bound);
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  /** Gives nothing if there is nothing to choose from. */
  pick<Item>(items: readonly Item[]): Item | undefined {
    return items[this.below(items.length)];
  }

  /** At most `count` of the items, in any order. */
  sample<Item>(items: readonly Item[], count = items.length): Item[] {
    const pool = [...items];
    const size = Math.min(count, pool.length);
    for (let index = 0; index < size; index++) {
      const other = index + this.below(pool.length - index);
      [pool[index], pool[other]] = [pool[other] as Item, pool[index] as Item];
    }
    return pool.slice(0, size);
  }

  /** Every value of this width is as likely as any other. */
  bits(width: number): bigint {
    let value = BigInt(this.random.nextUint32());
    for (let drawn = 32; drawn < width; drawn += 32)
      value = (value << 32n) | BigInt(this.random.nextUint32());
    return BigInt.asUintN(width, value);
  }

  /** Favours the values at which programs tend to go wrong. */
  value(width: number): bigint {
    switch (this.below(8)) {
      case 0:
        return 0n;
      case 1:
      case 2:
        return BigInt.asUintN(width, BigInt(1 + this.below(4)));
      case 3:
        return BigInt.asUintN(width, allOnes(width) - BigInt(this.below(2)));
      case 4:
        return BigInt.asUintN(width, (1n << BigInt(this.below(width))) - BigInt(this.below(2)));
      default:
        return this.bits(width);
    }
  }
}

/** One seed from several numbers. */
export function mixSeeds(...numbers: readonly number[]): number {
  return numbers.reduce((mixed, number) => new Random(mixed ^ number).nextUint32(), 0x5eed);
}
