// What the fields that a test leaves out should hold, given the rest of the packet.
import { present } from "../base/invariant.js";
import { checksumOfSum, sumOfWords } from "./checksum.js";
import { readField, slotIn, type PlacedHeader } from "./placed.js";
import { CHECKSUM, ICMP_V6, IP_PROTOCOLS, PROTOCOLS, type Protocol } from "./protocols.js";

type Headers = readonly PlacedHeader[];

export interface Derived {
  readonly header: PlacedHeader;
  /** As the common protocol names it. */
  readonly field: string;
  readonly role: "default" | "next" | "words" | "length" | "checksum";
  /** Reads only fields that come earlier in the list, and those that are not in it. */
  readonly valueIn: (packet: Uint8Array) => number;
}

export function protocolOf({ format }: PlacedHeader): Protocol | undefined {
  return format.protocol === undefined ? undefined : PROTOCOLS[format.protocol];
}

/** The value of the next-protocol field that announces the header right after this one. */
export function nextValue(headers: Headers, index: number): number | undefined {
  const header = present(headers[index]);
  const following = headers[index + 1];
  if (following?.start !== header.end || following.format.protocol === undefined) return undefined;
  return protocolOf(header)?.next?.values[following.format.protocol];
}

/** Where the payload of the first `count` headers ends. A length that could be true leaves padding out. */
function payloadEnd(headers: Headers, count: number, packet: Uint8Array): number {
  let end = packet.length;
  headers.forEach((header, index) => {
    if (index <= count && end < header.end) end = packet.length;
    const length = protocolOf(header)?.length;
    if (index >= count || length === undefined) return;
    const claimed = header.start + length.uncounted + readField(packet, header, length.field);
    if (claimed >= header.end && claimed <= end) end = claimed;
  });
  return end;
}

/** The Internet checksum of a header and the bytes up to `end`, without its own checksum field. */
function checksum(packet: Uint8Array, header: PlacedHeader, end: number, pseudoHeader = 0): number {
  const sum = pseudoHeader + sumOfWords(packet, header.start, end) - readField(packet, header, CHECKSUM);
  return checksumOfSum(sum);
}

function networkAround(headers: Headers, index: number): PlacedHeader | undefined {
  return headers
    .slice(0, index)
    .findLast(({ format }) => format.protocol === "IPv4" || format.protocol === "IPv6");
}

function messageChecksum(headers: Headers, index: number, packet: Uint8Array): number {
  const header = present(headers[index]);
  const { protocol } = header.format;
  const network = networkAround(headers, index);
  const end = Math.min(payloadEnd(headers, index, packet), payloadEnd(headers, index + 1, packet));
  if (protocol === "ICMP" && network?.format.protocol !== "IPv6") return checksum(packet, header, end);
  if (network === undefined) return 0;

  const { offset, width } = slotIn(network, "src");
  const addresses = sumOfWords(packet, offset / 8, (offset + 2 * width) / 8);
  const number = protocol === "ICMP" ? ICMP_V6.protocol : IP_PROTOCOLS[protocol === "UDP" ? "UDP" : "TCP"];
  const sum = checksum(packet, header, end, addresses + number + end - header.start);
  // To UDP, 0 means that there is no checksum.
  return protocol === "UDP" && sum === 0 ? 0xffff : sum;
}

function beforeChecksums(headers: Headers, header: PlacedHeader, index: number): Derived[] {
  const { protocol } = header.format;
  if (protocol === undefined) return [];
  const { defaults, next, words, length } = PROTOCOLS[protocol];
  const derived = new Map<string, Derived>();
  function add(field: string, role: Derived["role"], valueIn: Derived["valueIn"]): void {
    derived.set(field, { header, field, role, valueIn });
  }

  for (const [field, value] of Object.entries(defaults ?? {})) add(field, "default", () => value);
  if (protocol === "ICMP" && networkAround(headers, index)?.format.protocol === "IPv6") {
    add("type", "default", () => ICMP_V6.echoRequest);
  }
  const announced = nextValue(headers, index);
  if (next !== undefined && announced !== undefined) add(next.field, "next", () => announced);
  if (words !== undefined) {
    add(words, "words", () => Math.ceil((header.end - header.start) / 4));
  }
  if (length !== undefined) {
    add(
      length.field,
      "length",
      (packet) => payloadEnd(headers, index, packet) - header.start - length.uncounted,
    );
  }
  return [...derived.values()];
}

function checksumOf(headers: Headers, header: PlacedHeader, index: number): Derived[] {
  const covers = protocolOf(header)?.checksum;
  if (covers === undefined) return [];
  const valueIn = (packet: Uint8Array) =>
    covers === "header"
      ? checksum(packet, header, headerEnd(header, packet))
      : messageChecksum(headers, index, packet);
  return [{ header, field: CHECKSUM, role: "checksum", valueIn }];
}

/** Options may stand in a header of their own, and the checksum covers them all the same. */
function headerEnd(header: PlacedHeader, packet: Uint8Array): number {
  const claimed = header.start + 4 * readField(packet, header, present(protocolOf(header)?.words));
  return claimed <= packet.length ? Math.max(claimed, header.end) : header.end;
}

/** Every field that is not simply 0 unless given, in an order in which they can be filled in. */
export function derivedFields(headers: Headers): Derived[] {
  return [
    ...headers.flatMap((header, index) => beforeChecksums(headers, header, index)),
    ...headers.flatMap((header, index) => checksumOf(headers, header, index)).reverse(),
  ];
}

/** The checksums that are right, innermost first. */
export function rightChecksums(headers: Headers, packet: Uint8Array): Derived[] {
  return derivedFields(headers).filter((derived) => derived.role === "checksum" && isRight(derived, packet));
}

export function isRight({ header, field, valueIn }: Derived, packet: Uint8Array): boolean {
  return readField(packet, header, field) === valueIn(packet);
}
