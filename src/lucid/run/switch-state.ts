import { EventQueue } from "../../base/event-queue.js";
import type { Span } from "../../base/source.js";
import type { Command } from "../spec/commands.js";
import type { SwitchSetting } from "../spec/specification.js";
import { printValue, type Bits, type BoundAction, type EventValue } from "../values.js";
import type { Interpreter } from "./interpreter.js";
import { ArrayStage, type Stage, type TableStage } from "./stages.js";

/** Something on its way, and the `generate` or the entry of the specification that it came from. */
export interface Message<Content = EventValue | Bits> {
  readonly content: Content;
  readonly port: number;
  readonly origin: { readonly at: Span };
  /** Whether it came from the specification. */
  readonly isInput?: boolean;
}

/** Lucid prints no longer array than this. */
const LONGEST_PRINTED = 1024n;

function printMessage({ content, isInput }: Message): string {
  return content.kind === "event"
    ? printValue(content)
    : `${isInput ? "packet" : "bits"}(${printValue(content)})`;
}

function printCells(array: ArrayStage): string {
  const { length, width } = array.plan;
  if (length > LONGEST_PRINTED) return "...";
  const cells = Array.from({ length: Number(length) }, (_, index) => {
    const words = array.get(BigInt(index)).map((word) => `${word}u${width}`);
    return words.length === 1 ? words[0] : `(${words.join(", ")})`;
  });
  return cells.join("; ");
}

function printEntries({ entries, plan }: TableStage): string[] {
  const printAction = ({ action, data }: BoundAction) => `${printValue(action)}(${printValue(data)})`;
  const lines = entries.map((entry) => {
    const fields = entry.fields.map(({ key, mask }) => `(${printValue(key)},${printValue(mask)})`);
    return `  {key: (${fields.join(",")}); action: ${printAction(entry)}}`;
  });
  return [...lines, `  {default_action: ${printAction(plan.otherwise)};}`];
}

function printStage(stage: Stage, index: number): string {
  if (stage instanceof ArrayStage) return `${stage.name}(${index}) : [${printCells(stage)}]`;
  return [`${stage.name}(${index}) :[`, ...printEntries(stage), "]"].join("\n");
}

function printSection(title: string, items: readonly string[]): string[] {
  const heading = ` ${title} :`.padEnd(" Pipeline : ".length);
  if (items.length === 0) return [`${heading}[ ]`, ""];
  return [`${heading}[`, ...items.map((item) => `    ${item}`), "  ]", ""];
}

/** One switch: its queues, and what it has to show at the end. */
export class SwitchState {
  readonly ingress = new EventQueue<Message>();
  readonly egress = new EventQueue<Message<EventValue>>();
  readonly commands = new EventQueue<Message<Command>>();
  private readonly exits: string[] = [];
  private readonly drops: string[] = [];
  private packetEvents = 0;
  private events = 0;

  constructor(
    readonly setting: SwitchSetting,
    readonly interpreter: Interpreter,
  ) {}

  get nextTime(): number {
    return Math.min(this.ingress.nextTime, this.egress.nextTime, this.commands.nextTime);
  }

  count({ definition }: EventValue): void {
    this.events++;
    if (definition.packet) this.packetEvents++;
  }

  logExit(message: Message, time: number): void {
    this.exits.push(`${printMessage(message)} at port ${message.port}, t=${time}`);
  }

  logDrop(message: Message, time: number): void {
    this.drops.push(`${printMessage(message)}, t=${time}`);
  }

  print(): string {
    const waiting = this.ingress
      .pending()
      .map(({ time, event }) => `${time}ns: ${printMessage(event)} at port ${event.port}`);
    return [
      `Switch ${this.setting.id} : {`,
      "",
      ...printSection("Pipeline", this.interpreter.stages.map(printStage)),
      ...printSection("Events", waiting),
      ...printSection("Exits", this.exits),
      ...printSection("Drops", this.drops),
      ` packet events handled: ${this.packetEvents}`,
      ` total events handled: ${this.events}`,
      "",
      "}",
    ].join("\n");
  }
}
