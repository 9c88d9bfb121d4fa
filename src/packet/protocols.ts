import type { FieldFormat, HeaderFormat, ProtocolName } from "./parts.js";

/** What is known of a common protocol. Fields are named as in `fields`, also for a program's own header. */
export interface Protocol {
  /** The width of each field, in order. */
  readonly fields: Readonly<Record<string, number>>;
  /** The fields that are not 0 unless given. */
  readonly defaults?: Readonly<Record<string, number>>;
  /** The field that tells which protocol follows, and its value for each. */
  readonly next?: {
    readonly field: string;
    readonly values: Readonly<Partial<Record<ProtocolName, number>>>;
  };
  /** The field that counts the header's 32-bit words. Such a header ends in options. */
  readonly words?: string;
  /** The field that counts the bytes of the header and its payload, without the first `uncounted`. */
  readonly length?: { readonly field: string; readonly uncounted: number };
  /** What the field `chksum` covers. */
  readonly checksum?: "header" | "message";
}

export const CHECKSUM = "chksum";
export const OPTIONS: FieldFormat = { name: "options", width: 320, variable: true };
export const ICMP_V6 = { protocol: 58, echoRequest: 128 } as const;
export const IP_PROTOCOLS = { ICMP: 1, IPv4: 4, TCP: 6, UDP: 17, IPv6: 41 } as const;

const ETHER_TYPE = { field: "type", values: { IPv4: 0x0800, ARP: 0x0806, VLAN: 0x8100, IPv6: 0x86dd } };

/** Stored tests depend on these names and defaults, so they must never change. */
export const PROTOCOLS: Readonly<Record<ProtocolName, Protocol>> = {
  Ethernet: { fields: { dst: 48, src: 48, type: 16 }, defaults: { type: 0x9000 }, next: ETHER_TYPE },
  VLAN: {
    fields: { prio: 3, dei: 1, vlan: 12, type: 16 },
    defaults: { vlan: 1, type: 0x9000 },
    next: ETHER_TYPE,
  },
  ARP: {
    fields: { hwtype: 16, ptype: 16, hwlen: 8, plen: 8, op: 16, hwsrc: 48, psrc: 32, hwdst: 48, pdst: 32 },
    defaults: { hwtype: 1, ptype: 0x0800, hwlen: 6, plen: 4, op: 1 },
  },
  IPv4: {
    fields: {
      version: 4,
      ihl: 4,
      tos: 8,
      len: 16,
      id: 16,
      flags: 3,
      frag: 13,
      ttl: 8,
      proto: 8,
      chksum: 16,
      src: 32,
      dst: 32,
    },
    defaults: { version: 4, id: 1, ttl: 64 },
    next: { field: "proto", values: IP_PROTOCOLS },
    words: "ihl",
    length: { field: "len", uncounted: 0 },
    checksum: "header",
  },
  IPv6: {
    fields: { version: 4, tc: 8, fl: 20, plen: 16, nh: 8, hlim: 8, src: 128, dst: 128 },
    defaults: { version: 6, nh: 59, hlim: 64 },
    next: { field: "nh", values: { ...IP_PROTOCOLS, ICMP: ICMP_V6.protocol } },
    length: { field: "plen", uncounted: 40 },
  },
  ICMP: {
    fields: { type: 8, code: 8, chksum: 16, id: 16, seq: 16 },
    defaults: { type: 8 },
    checksum: "message",
  },
  UDP: {
    fields: { sport: 16, dport: 16, len: 16, chksum: 16 },
    next: { field: "dport", values: { VXLAN: 4789 } },
    length: { field: "len", uncounted: 0 },
    checksum: "message",
  },
  TCP: {
    fields: {
      sport: 16,
      dport: 16,
      seq: 32,
      ack: 32,
      dataofs: 4,
      reserved: 3,
      flags: 9,
      window: 16,
      chksum: 16,
      urgptr: 16,
    },
    defaults: { flags: 0x002, window: 8192 },
    words: "dataofs",
    checksum: "message",
  },
  VXLAN: { fields: { flags: 8, reserved1: 24, vni: 24, reserved2: 8 }, defaults: { flags: 0x08 } },
};

export const PROTOCOL_NAMES = Object.keys(PROTOCOLS) as readonly ProtocolName[];

/** A field's place in its header, in bits. */
export interface Slot {
  readonly offset: number;
  readonly width: number;
}

interface Shape {
  readonly format: HeaderFormat;
  readonly slots: ReadonlyMap<string, Slot>;
  /** In bytes, without options. */
  readonly size: number;
}

const shapes = new Map<ProtocolName, Shape>();

export function shapeOf(protocol: ProtocolName): Shape {
  const known = shapes.get(protocol);
  if (known !== undefined) return known;
  const fields: FieldFormat[] = [];
  const slots = new Map<string, Slot>();
  let offset = 0;
  for (const [name, width] of Object.entries(PROTOCOLS[protocol].fields)) {
    fields.push({ name, width });
    slots.set(name, { offset, width });
    offset += width;
  }
  if (PROTOCOLS[protocol].words !== undefined) fields.push(OPTIONS);
  const shape = { format: { name: protocol, fields, protocol }, slots, size: offset / 8 };
  shapes.set(protocol, shape);
  return shape;
}
