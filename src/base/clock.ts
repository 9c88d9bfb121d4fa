/** Time as the switch sees it. It moves only when a test says so. */
export class VirtualClock {
  /** Microseconds since the switch started. */
  now = 0;
  /** How long a packet takes to reach a queue, and then to leave it. It is 0 in every test. */
  transit = 0;

  advance(microseconds: number): void {
    this.now += microseconds;
  }
}
