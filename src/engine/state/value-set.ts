import type { ValueSet } from "../../ir/program.js";

/** A member with masks or ranges: each part of the row, under its mask, must lie within its bounds. */
export type RowPattern = readonly { readonly mask: bigint; readonly low: bigint; readonly high: bigint }[];

function fits(row: bigint, pattern: RowPattern, keyMask: bigint): boolean {
  return pattern.every(({ mask, low, high }) => {
    const part = row & mask & keyMask;
    return part >= (low & keyMask) && part <= (high & keyMask);
  });
}

/** The members of a parser's value set. A member is the set's fields in a row, the first one highest. */
export class ValueSetState {
  /** Members besides the exact ones. */
  patterns: readonly RowPattern[] = [];
  private readonly members = new Set<bigint>();
  private readonly widths: readonly bigint[];

  constructor(spec: ValueSet) {
    this.widths = spec.fields.map((field) => BigInt(field.width));
  }

  /** `key` and `masks` have one unsigned value for each field. */
  matches(key: readonly bigint[], masks?: readonly bigint[]): boolean {
    if (this.members.size === 0 && this.patterns.length === 0) return false;
    const value = this.join(key);
    if (this.patterns.length > 0) {
      const keyMask = masks === undefined ? -1n : this.join(masks);
      if (this.patterns.some((pattern) => fits(value, pattern, keyMask))) return true;
    }
    if (masks === undefined) return this.members.has(value);
    const mask = this.join(masks);
    for (const member of this.members) {
      if (((member ^ value) & mask) === 0n) return true;
    }
    return false;
  }

  add(value: bigint): void {
    this.members.add(value);
  }

  /** As in BMv2, the value need not be a member. */
  remove(value: bigint): void {
    this.members.delete(value);
  }

  values(): bigint[] {
    return [...this.members];
  }

  reset(): void {
    this.members.clear();
    this.patterns = [];
  }

  private join(fields: readonly bigint[]): bigint {
    let row = 0n;
    for (let index = 0; index < this.widths.length; index++) {
      row = (row << (this.widths[index] as bigint)) | (fields[index] as bigint);
    }
    return row;
  }
}
