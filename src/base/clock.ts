/** Time as the switch sees it. It moves only when a test says so. */
export class VirtualClock {
  /** Microseconds since the switch started. */
  now = 0;

  advance(microseconds: number): void {
    this.now += microseconds;
  }
}
