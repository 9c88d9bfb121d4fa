import { ECHO, readArp, type Echo } from "./frames.js";
import type { Reaction } from "./host.js";

/** Identifier 1, sequence number 1 and 56 bytes of data. Each ping ends before the next, so all are alike. */
const BODY = Buffer.from([0, 1, 0, 1, ...Array.from({ length: 56 }, (_, index) => index)]);

export interface PingResult {
  /** In microseconds, from the request to its reply, with any wait for ARP. Absent if no reply came. */
  readonly roundTrip?: number;
  /** The host that took the request as its own, if one did. */
  readonly reached?: string;
  /** False if the host had no route, so that no switch saw anything of it. */
  readonly isSent: boolean;
  /** What the hosts had to say against it, such as that one has no route. */
  readonly problems: readonly string[];
}

/** Follows one echo request and its reply. */
export class Ping {
  readonly request: Echo;
  isSent = false;
  private readonly problems = new Set<string>();
  private reached: string | undefined;
  private roundTrip: number | undefined;

  constructor(
    private readonly from: { readonly name: string; readonly address: number },
    destination: number,
    private readonly start: number,
  ) {
    this.request = { type: ECHO.request, source: from.address, destination, body: BODY };
  }

  get result(): PingResult {
    const { roundTrip, reached, isSent } = this;
    return { roundTrip, reached, isSent, problems: [...this.problems] };
  }

  note(problem: string | undefined): void {
    if (problem !== undefined) this.problems.add(problem);
  }

  /** Whether a frame at a host belongs to the exchange: ARP, one request, or one reply. */
  claims(host: string, frame: Buffer, { echo, problem }: Reaction, now: number): boolean {
    this.note(problem);
    if (echo === undefined) return readArp(frame) !== undefined;
    if (echo.type === ECHO.request) {
      if (this.reached !== undefined) return false;
      this.reached = host;
      return true;
    }
    if (host !== this.from.name || this.roundTrip !== undefined) return false;
    if (echo.source !== this.request.destination) this.note("the reply comes from another address");
    else if (!echo.body.equals(BODY)) this.note("the reply has other data than the request");
    else this.roundTrip = now - this.start;
    return this.roundTrip !== undefined;
  }
}
