import type { Page } from "./page.js";

export const ETHERNET = 1;
/** No network carries a larger one, so a file that says so is damaged. */
export const MOST_RECORD_BYTES = 2 ** 26;

const LINK_TYPES: Readonly<Record<number, string>> = {
  0: "BSD loopback",
  101: "raw IP",
  105: "802.11",
  113: "Linux cooked",
  127: "802.11 radiotap",
  228: "raw IPv4",
  229: "raw IPv6",
  276: "Linux cooked v2",
};

export type Reject = (cause: string, hint?: string) => never;

/** Finds the packets of one file, piece by piece. */
export interface Scanner {
  /** Marks the whole packets that `bytes` begins with. Gives the number of bytes that it is done with. */
  scan(bytes: Buffer, page: Page): number;
  /** What the file was cut inside, if it ends in `rest`, after this many packets. */
  describeRest(rest: Buffer, packets: number): string;
}

export function checkLinkType(type: number, reject: Reject): void {
  if (type === ETHERNET) return;
  const name = LINK_TYPES[type];
  reject(
    `its link type is ${name === undefined ? type : `${name} (${type})`}, not Ethernet`,
    "capture on one Ethernet interface",
  );
}

/** A switch never sees the frame check sequence, so one that the file announces is no part of the packet. */
export function markFrame(page: Page, start: number, end: number, fcsBytes: number): void {
  page.mark(start, Math.max(start, end - fcsBytes));
}

/** `page` is where the packet is about to go. */
export function checkLengths(captured: number, original: number, page: Page, reject: Reject): void {
  if (captured >= original && captured <= MOST_RECORD_BYTES) return;
  const packet = `packet ${page.first + page.count + 1}`;
  if (captured > MOST_RECORD_BYTES) reject(`the file is damaged: ${packet} claims ${captured} bytes`);
  reject(
    `${packet} was cut by the snap length, to ${captured} of its ${original} bytes`,
    "capture whole packets, as with: tcpdump -s 0",
  );
}
