import { Refusal } from "../../base/diagnostics.js";
import { LUCID_ETHER_TYPE, type EventDefinition, type Program, type Routine } from "../program.js";
import { describeType, revealed } from "../types.js";
import { intValue, type Bits, type EventValue, type Value } from "../values.js";
import { numberEvents, PacketReader } from "./packets.js";

const ETHERNET_FIELDS = [48, 48, 16];
const ETHERNET_BITS = 112;
const TAG_BITS = 16;

function isEthernetEvent({ name, parameters }: EventDefinition): boolean {
  return (
    name === "eth" &&
    parameters.map(revealed).map(describeType).join() === "int<48>,int<48>,int<16>,Payload.t"
  );
}

/** Turns packets into events: with the program's parsers, or with those that Lucid supplies in their absence. */
export class EntryParser {
  private readonly tags: ReadonlyMap<number, EventDefinition>;
  private readonly packetEvents: readonly EventDefinition[];
  private packetWidth = 0;

  constructor(private readonly program: Program) {
    this.tags = numberEvents(program);
    this.packetEvents = program.events.filter(({ packet }) => packet);
  }

  /** Gives an event, or something else for a packet that is dropped. */
  parse(packet: Bits, run: (parser: Routine, args: Value[]) => Value | undefined): Value | undefined {
    this.packetWidth = packet.width;
    const main = this.program.parsers.get("main");
    if (main) return run(main, [packet]);
    const afterEthernet = this.program.parsers.get("eth_main");
    if (afterEthernet) return this.parseEthernet(packet, (args) => run(afterEthernet, args));
    const [only, second] = this.packetEvents;
    if (only === undefined) return this.parseTagged(packet);
    if (second)
      throw new Refusal("a program with several packet events needs a parser, 'main' or 'eth_main'");
    const whole = () => new PacketReader(packet).event(only);
    return isEthernetEvent(only) ? this.parseEthernet(packet, whole) : whole();
  }

  parseTagged(rest: Bits): EventValue {
    const reader = new PacketReader(rest);
    const nothingIsRead = rest.width === this.packetWidth;
    if (nothingIsRead) reader.take(ETHERNET_BITS);
    const tag = Number(reader.take(TAG_BITS));
    const event = this.tags.get(tag);
    if (event === undefined || event.packet)
      throw new Refusal(`the packet's tag, ${tag}, is that of no plain event`);
    return reader.event(event);
  }

  private parseEthernet(packet: Bits, otherwise: (args: Value[]) => Value | undefined): Value | undefined {
    const reader = new PacketReader(packet);
    const fields = ETHERNET_FIELDS.map((width) => intValue(reader.take(width), width));
    return fields.at(-1)?.value === LUCID_ETHER_TYPE
      ? this.parseTagged(reader.rest)
      : otherwise([...fields, reader.rest]);
  }
}
