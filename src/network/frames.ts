// The few frames that a simulated host writes and reads. `pingall` makes them by the ten thousand.
import { checksumOfSum, sumOfWords } from "../packet/checksum.js";

const ETHERNET_LENGTH = 14;
const ETHER_TYPE = { ipv4: 0x0800, arp: 0x0806 } as const;
export const ARP = { request: 1, reply: 2 } as const;
export const ECHO = { request: 8, reply: 0 } as const;

const ARP_LENGTH = 28;
/** Ethernet, IPv4, and the lengths of their addresses. */
const ARP_PREAMBLE = Buffer.from("000108000604", "hex");
const IPV4_LENGTH = 20;
const ICMP = 1;
const ECHO_HEADER_LENGTH = 8;
const TTL = 64;
const DONT_FRAGMENT = 0x4000;
const FRAGMENT_BITS = 0x3fff;

export interface Arp {
  readonly operation: number;
  readonly senderMac: number;
  readonly sender: number;
  readonly targetMac: number;
  readonly target: number;
}

export interface Echo {
  readonly type: number;
  readonly source: number;
  readonly destination: number;
  /** The identifier, the sequence number and the data. */
  readonly body: Buffer;
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function checksum(bytes: Buffer, start: number, end: number): number {
  return checksumOfSum(sumOfWords(bytes, start, end));
}

function ethernetFrame(to: number, from: number, type: number, payloadLength: number): Buffer {
  const frame = Buffer.allocUnsafe(ETHERNET_LENGTH + payloadLength).fill(0);
  frame.writeUIntBE(to, 0, 6);
  frame.writeUIntBE(from, 6, 6);
  frame.writeUInt16BE(type, 12);
  return frame;
}

function etherTypeOf(frame: Buffer): number | undefined {
  return frame.length < ETHERNET_LENGTH ? undefined : frame.readUInt16BE(12);
}

export function arpFrame(to: number, arp: Arp): Buffer {
  const frame = ethernetFrame(to, arp.senderMac, ETHER_TYPE.arp, ARP_LENGTH);
  frame.set(ARP_PREAMBLE, ETHERNET_LENGTH);
  frame.writeUInt16BE(arp.operation, 20);
  frame.writeUIntBE(arp.senderMac, 22, 6);
  frame.writeUInt32BE(arp.sender, 28);
  frame.writeUIntBE(arp.targetMac, 32, 6);
  frame.writeUInt32BE(arp.target, 38);
  return frame;
}

export function readArp(frame: Buffer): Arp | undefined {
  if (etherTypeOf(frame) !== ETHER_TYPE.arp || frame.length < ETHERNET_LENGTH + ARP_LENGTH) return undefined;
  if (!ARP_PREAMBLE.equals(frame.subarray(ETHERNET_LENGTH, 20))) return undefined;
  return {
    operation: frame.readUInt16BE(20),
    senderMac: frame.readUIntBE(22, 6),
    sender: frame.readUInt32BE(28),
    targetMac: frame.readUIntBE(32, 6),
    target: frame.readUInt32BE(38),
  };
}

export function echoFrame(to: number, from: number, { type, source, destination, body }: Echo): Buffer {
  const ip = ETHERNET_LENGTH;
  const icmp = ip + IPV4_LENGTH;
  const length = IPV4_LENGTH + 4 + body.length;
  const frame = ethernetFrame(to, from, ETHER_TYPE.ipv4, length);
  frame[ip] = 0x45;
  frame.writeUInt16BE(length, ip + 2);
  frame.writeUInt16BE(DONT_FRAGMENT, ip + 6);
  frame[ip + 8] = TTL;
  frame[ip + 9] = ICMP;
  frame.writeUInt32BE(source, ip + 12);
  frame.writeUInt32BE(destination, ip + 16);
  frame.writeUInt16BE(checksum(frame, ip, icmp), ip + 10);
  frame[icmp] = type;
  frame.set(body, icmp + 4);
  frame.writeUInt16BE(checksum(frame, icmp, frame.length), icmp + 2);
  return frame;
}

/** Gives nothing for a frame that is no echo, and for a damaged one, what is wrong with it. */
export function readEcho(frame: Buffer): Echo | string | undefined {
  const ip = ETHERNET_LENGTH;
  if (etherTypeOf(frame) !== ETHER_TYPE.ipv4 || frame.length < ip + IPV4_LENGTH) return undefined;
  if (frame[ip + 9] !== ICMP) return undefined;
  const first = frame.readUInt8(ip);
  const icmp = ip + 4 * (first & 15);
  const end = ip + frame.readUInt16BE(ip + 2);
  if (first >> 4 !== 4 || icmp < ip + IPV4_LENGTH) return "its IPv4 header is malformed";
  if (end > frame.length || end < icmp + ECHO_HEADER_LENGTH) return "its IPv4 length is wrong";
  if (checksum(frame, ip, icmp) !== 0) return "its IPv4 checksum is wrong";
  if ((frame.readUInt16BE(ip + 6) & FRAGMENT_BITS) !== 0) return "it is a fragment";
  const type = frame.readUInt8(icmp);
  if (type !== ECHO.request && type !== ECHO.reply) return undefined;
  if (checksum(frame, icmp, end) !== 0) return "its ICMP checksum is wrong";
  return {
    type,
    source: frame.readUInt32BE(ip + 12),
    destination: frame.readUInt32BE(ip + 16),
    body: frame.subarray(icmp + 4, end),
  };
}
