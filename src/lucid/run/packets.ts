import { Refusal } from "../../base/diagnostics.js";
import { buildValue } from "../layout.js";
import type { EventDefinition, Program } from "../program.js";
import { valueOfSize } from "../sizes.js";
import { describeType, revealed, sizeIn, type Type } from "../types.js";
import { boolValue, intValue, type Bits, type EventValue, type Value } from "../values.js";

/** The leaves, one after another. */
export function joinBits(leaves: readonly Value[]): Bits {
  let [value, width] = [0n, 0];
  for (const leaf of leaves) {
    if (leaf.kind !== "int" && leaf.kind !== "bits" && leaf.kind !== "bool") {
      throw new Refusal("only integers, booleans and payloads can be put into a packet");
    }
    const added = leaf.kind === "bool" ? 1 : leaf.width;
    value = (value << BigInt(added)) | BigInt(leaf.value);
    width += added;
  }
  return { kind: "bits", value, width };
}

/** Takes values from the front of a packet. */
export class PacketReader {
  constructor(public rest: Bits) {}

  take(width: number): bigint {
    const left = this.rest.width - width;
    if (left < 0)
      throw new Refusal(`the packet is too short: ${width} bits are wanted, and ${this.rest.width} left`);
    const { value } = this.rest;
    this.rest = { kind: "bits", value: BigInt.asUintN(left, value), width: left };
    return value >> BigInt(left);
  }

  read(type: Type): Value {
    return buildValue(type, (leaf) => {
      const { kind } = revealed(leaf);
      if (kind === "bool") return boolValue(this.take(1) === 1n);
      if (kind !== "int" && kind !== "Payload.t")
        throw new Refusal(`${describeType(leaf)} cannot be read from a packet`);
      const width = kind === "int" ? valueOfSize(sizeIn(leaf)) : this.rest.width;
      return { ...intValue(this.take(width), width), kind: kind === "int" ? "int" : "bits" };
    });
  }

  /** The arguments of an event, and nothing before them. */
  event(definition: EventDefinition): EventValue {
    const args = definition.parameters.map((type) => this.read(type));
    return { kind: "event", definition, args, sizes: new Map(), delay: 0 };
  }
}

/** The events by their tags. Those that choose none count from 1, around the ones that are taken. */
export function numberEvents({ events }: Program): Map<number, EventDefinition> {
  const taken = new Set(events.map(({ number }) => number));
  let last = 0;
  const next = (): number => (taken.has(++last) ? next() : last);
  return new Map(events.map((event) => [event.number ?? next(), event]));
}
