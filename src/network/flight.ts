import type { TraceStep } from "../engine/trace.js";
import { endpointName, type Endpoint } from "./topology.js";

/** How often a packet may arrive at one port. A source route may go round on purpose, but hardly this often. */
const MOST_VISITS = 8;
/** A packet that has come this far since it left a host may come back nowhere. Its TTL would hide a long loop. */
const LONGEST_WAY = 48;
/** How many copies of one packet may come back to a port where they have been. */
const MOST_RETURNS = 500;
const MOST_COPIES = 100_000;

/** A packet goes round in a loop, or its copies multiply without end. They are all taken off the network. */
export class NetworkFault extends Error {
  override readonly name = "NetworkFault";

  constructor(
    message: string,
    /** The links that it crosses, such as "s1:2 > s2:1". Empty for a storm in which no copy comes back. */
    readonly cycle: readonly string[],
  ) {
    super(cycle.length === 0 ? message : `${message}: ${cycle.join(", ")}`);
  }
}

/** What all the frames share that stem from one that was put into the network. */
export interface Origin {
  copies: number;
  returns: number;
  /** Set after a fault. */
  cancelled: boolean;
}

/** A frame on its way over one link. An endpoint is always the same object. */
export interface Flight<End extends Endpoint = Endpoint> {
  readonly from: End;
  readonly to: End;
  readonly frame: Buffer;
  readonly origin: Origin;
  /** The arrival that caused it. */
  readonly parent: Flight<End> | undefined;
  /** Where the rest of its journey is written, if it is traced. */
  readonly steps: TraceStep[] | undefined;
}

/** The links that a frame has crossed since it last arrived where it does now. */
function cycleOf(flight: Flight): string[] {
  const links: string[] = [];
  let crossed: Flight | undefined = flight;
  do {
    links.push(`${endpointName(crossed.from)} > ${endpointName(crossed.to)}`);
    crossed = crossed.parent;
  } while (crossed !== undefined && crossed.to !== flight.to);
  return links.reverse();
}

function hasStrayed(flight: Flight): boolean {
  let length = 0;
  let hasReturned = false;
  for (let earlier = flight.parent; earlier?.to.port !== undefined; earlier = earlier.parent) {
    length++;
    hasReturned ||= earlier.to === flight.to;
  }
  return hasReturned && length > LONGEST_WAY;
}

/** Counts an arrival, and throws a `NetworkFault` if it shows a loop or a storm. */
export function checkForLoop(flight: Flight): void {
  const { origin } = flight;
  let visits = 1;
  for (let earlier = flight.parent; earlier !== undefined; earlier = earlier.parent) {
    if (earlier.to === flight.to) visits++;
  }
  if (visits > MOST_VISITS || (visits > 1 && hasStrayed(flight)))
    throw new NetworkFault("forwarding loop", cycleOf(flight));
  if (visits > 1 && ++origin.returns > MOST_RETURNS) {
    throw new NetworkFault("storm of copies that go round", cycleOf(flight));
  }
  if (++origin.copies > MOST_COPIES) {
    throw new NetworkFault(`storm: one packet has become more than ${MOST_COPIES}`, []);
  }
}
