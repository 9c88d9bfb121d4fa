const FIRST_ROOM = 64;

/** A growing list of 32-bit numbers, in a fraction of an array's memory. */
export class NumberList<Numbers extends Uint32Array | Int32Array> {
  private room: Numbers;
  private count = 0;
  private view: Numbers | undefined;

  constructor(private readonly allocate: (length: number) => Numbers) {
    this.room = allocate(FIRST_ROOM);
  }

  get numbers(): Numbers {
    return (this.view ??= this.room.subarray(0, this.count) as Numbers);
  }

  push(value: number): void {
    if (this.count === this.room.length) {
      const larger = this.allocate(this.count * 2);
      larger.set(this.room);
      this.room = larger;
    }
    this.room[this.count++] = value;
    this.view = undefined;
  }
}
