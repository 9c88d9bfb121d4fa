import type { ValueSet } from "../../ir/program.js";

/** The members of a parser's value set. A member is the set's fields in a row, the first one highest. */
export class ValueSetState {
  private readonly members = new Set<bigint>();
  private readonly widths: readonly bigint[];

  constructor(spec: ValueSet) {
    this.widths = spec.fields.map((field) => BigInt(field.width));
  }

  /** `key` and `masks` have one unsigned value for each field. */
  matches(key: readonly bigint[], masks?: readonly bigint[]): boolean {
    if (this.members.size === 0) return false;
    const value = this.join(key);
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
  }

  private join(fields: readonly bigint[]): bigint {
    let row = 0n;
    for (let index = 0; index < this.widths.length; index++) {
      row = (row << (this.widths[index] as bigint)) | (fields[index] as bigint);
    }
    return row;
  }
}
