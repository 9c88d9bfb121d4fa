import { protocolOf } from "./derive.js";
import type { ProtocolName } from "./parts.js";
import { readField, type PlacedHeader } from "./placed.js";
import { PROTOCOL_NAMES, PROTOCOLS, shapeOf } from "./protocols.js";

/** Beyond this many headers, the rest counts as payload. */
const MOST_HEADERS = 32;
const OUTER_VLAN_TYPES = [0x88a8, 0x9100];

function announcedBy(header: PlacedHeader, packet: Uint8Array): ProtocolName | undefined {
  const { protocol } = header.format;
  if (protocol === "VXLAN") return "Ethernet";
  const { next, words } = protocolOf(header) ?? {};
  if (next === undefined) return undefined;
  if (words !== undefined && readField(packet, header, words) * 4 !== header.end - header.start)
    return undefined;
  // Only the first fragment has the next header.
  if (protocol === "IPv4" && readField(packet, header, "frag") !== 0) return undefined;
  const value = readField(packet, header, next.field);
  if (next.values.VLAN !== undefined && OUTER_VLAN_TYPES.includes(value)) return "VLAN";
  return PROTOCOL_NAMES.find((name) => next.values[name] === value);
}

function place(protocol: ProtocolName, packet: Uint8Array, start: number): PlacedHeader | undefined {
  const { format, size } = shapeOf(protocol);
  const header = { format, start, end: start + size };
  const { words } = PROTOCOLS[protocol];
  if (words !== undefined) {
    // A header that claims too few words is still worth naming, as it was surely meant as one.
    header.end = start + Math.max(size, readField(packet, header, words) * 4);
  }
  const isOtherArp =
    protocol === "ARP" &&
    (readField(packet, header, "hwlen") !== 6 || readField(packet, header, "plen") !== 4);
  return isOtherArp ? undefined : header;
}

/** The common protocols that follow `after`, or that begin the packet, as far as they end by `end`. */
function follow(packet: Uint8Array, after: PlacedHeader | undefined, end: number): PlacedHeader[] {
  const headers: PlacedHeader[] = [];
  let last = after;
  while (headers.length < MOST_HEADERS) {
    const protocol = last === undefined ? "Ethernet" : announcedBy(last, packet);
    last = protocol === undefined ? undefined : place(protocol, packet, last?.end ?? 0);
    if (last === undefined || last.end > end) break;
    headers.push(last);
  }
  return headers;
}

/** The headers of an Ethernet frame: those that are `known`, and the common protocols before and after each. */
export function dissect(packet: Uint8Array, known: readonly PlacedHeader[] = []): PlacedHeader[] {
  return [
    ...follow(packet, undefined, known[0]?.start ?? packet.length),
    ...known.flatMap((header, index) => [
      header,
      ...follow(packet, header, known[index + 1]?.start ?? packet.length),
    ]),
  ];
}
