import { present } from "../base/invariant.js";
import type { FieldFormat, ProtocolName } from "./parts.js";
import { PROTOCOL_NAMES, PROTOCOLS, shapeOf } from "./protocols.js";

interface Signature {
  /** The fields that programs split or join in many ways. Every other must be there as it is. */
  readonly loose?: readonly string[];
  /** For a shape so plain that other headers have it too: what the header's name or type must hold. */
  readonly name?: RegExp;
  /** A second size, in bytes, at which programs commonly end the header. */
  readonly shortSize?: number;
}

const SIGNATURES: Readonly<Record<ProtocolName, Signature>> = {
  Ethernet: {},
  VLAN: { loose: ["prio", "dei", "vlan"], name: /vlan|1q/i },
  ARP: {},
  IPv4: { loose: ["version", "ihl", "tos", "flags", "frag"] },
  IPv6: { loose: ["version", "tc", "fl"] },
  ICMP: { loose: ["type", "code", "id", "seq"], name: /icmp/i, shortSize: 4 },
  UDP: { name: /udp/i },
  TCP: { loose: ["dataofs", "reserved", "flags"] },
  VXLAN: { loose: ["flags", "reserved1"], name: /vxlan/i },
};

/** The common protocol that a program's header is. `names` are those of the header and its type. */
export function recognise(fields: readonly FieldFormat[], names: string): ProtocolName | undefined {
  const variableAt = fields.findIndex((field) => field.variable);
  if (variableAt !== -1 && variableAt !== fields.length - 1) return undefined;
  const widthAt = new Map<number, number>();
  let total = 0;
  for (const { width } of fields.filter((field) => !field.variable)) {
    widthAt.set(total, width);
    total += width;
  }

  return PROTOCOL_NAMES.find((protocol) => {
    const { loose = [], name, shortSize } = SIGNATURES[protocol];
    const { size, slots } = shapeOf(protocol);
    if (total / 8 !== size && total / 8 !== shortSize) return false;
    if (variableAt !== -1 && PROTOCOLS[protocol].words === undefined) return false;
    if (name !== undefined && !name.test(names)) return false;
    return [...slots.keys()].every((field) => {
      const { offset, width } = present(slots.get(field));
      return loose.includes(field) || widthAt.get(offset) === width;
    });
  });
}
