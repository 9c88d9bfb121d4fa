import { Refusal } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Program, Routine } from "../program.js";
import type { Specification } from "../spec/specification.js";
import type { Destination } from "../syntax/ast.js";
import { asKind, leavesOf, printValue, type Bits, type EventValue, type Value } from "../values.js";
import { Budget } from "./budget.js";
import { runCommand } from "./control.js";
import { EntryParser } from "./entry-parser.js";
import { Interpreter, locatedAt, type Occasion, type World } from "./interpreter.js";
import { OcamlRandom } from "./ocaml-random.js";
import { joinBits } from "./packets.js";
import { SwitchState, type Message } from "./switch-state.js";

type Generated = Omit<Message<EventValue>, "port">;

/**
 * A network of switches that run one program. In each nanosecond, every switch first sends all that is due, and
 * then each in turn runs its control commands and handles one event.
 */
export class Simulation implements World {
  now = -1;
  readonly random: OcamlRandom;
  readonly budget: Budget;
  private readonly parser: EntryParser;
  private readonly switches: readonly SwitchState[];

  constructor(
    program: Program,
    private readonly specification: Specification,
    seed: bigint,
    readonly print: (text: string) => void,
  ) {
    this.random = new OcamlRandom(seed);
    this.parser = new EntryParser(program);
    this.budget = new Budget(specification.inputs.length);
    this.switches = specification.switches.map(
      (setting) => new SwitchState(setting, new Interpreter(program, setting, this)),
    );
    for (const { time, locations, content, node } of specification.inputs) {
      for (const { switch: id, port } of locations) {
        const { commands, ingress } = present(this.switches[id]);
        if (content.kind === "command") commands.push(time, { content, port, origin: node });
        else ingress.push(time, { content, port, origin: node, isInput: true });
      }
    }
  }

  run(): void {
    const { switches } = this;
    for (;;) {
      const next = switches.reduce((time, state) => Math.min(time, state.nextTime), Infinity);
      if (next === Infinity) return;
      this.now = Math.max(next, this.now + 1);
      for (const state of switches) while (state.egress.nextTime <= this.now) this.leave(state);
      if (this.now > this.specification.maxTime) break;
      for (const state of switches) this.takeTurn(state);
    }
    // What is still on its way shows in the final state, as an exit or a waiting event.
    for (const state of switches) {
      while (state.egress.size > 0) {
        this.now = state.egress.nextTime;
        this.leave(state);
      }
    }
  }

  finalState(): string[] {
    return this.switches.map((state) => state.print());
  }

  parseTagged(packet: Bits): EventValue {
    return this.parser.parseTagged(packet);
  }

  private takeTurn(state: SwitchState): void {
    while (state.commands.nextTime <= this.now) {
      const { content, origin } = present(state.commands.pop()).event;
      const reply = locatedAt(origin, () => runCommand(content, state.interpreter.stages));
      if (reply !== undefined) this.print(reply);
    }
    const message = state.ingress.pop(this.now)?.event;
    if (message) locatedAt(message.origin, () => this.receive(state, message));
  }

  private receive(state: SwitchState, { content, port }: Message): void {
    const event = content.kind === "bits" ? this.parse(state, content, port) : content;
    if (event?.kind !== "event") return;
    const { handler, name } = event.definition;
    if (handler === undefined)
      throw new Refusal(`event '${name}' reaches switch ${state.setting.id}, but has no handler`);
    this.announce(state, "", event, port);
    this.handle(state, handler, event, port, (generated, destination, where) =>
      this.route(state, generated, destination, where),
    );
  }

  private parse(state: SwitchState, packet: Bits, port: number): Value | undefined {
    this.print(
      `t=${this.now}: Parsing packet ${printValue(packet)} at switch ${state.setting.id}, port ${port}`,
    );
    return this.parser.parse(packet, (parser, args) => state.interpreter.enter(parser, args, { port }));
  }

  private announce({ setting }: SwitchState, side: string, event: EventValue, port: number): void {
    const what = `${side}${event.definition.packet ? "packet " : ""}event ${printValue(event)}`;
    this.print(`t=${this.now}: Handling ${what} at switch ${setting.id}, port ${port}`);
  }

  private handle(
    state: SwitchState,
    handler: Routine,
    event: EventValue,
    port: number,
    send: (generated: Generated, destination: Destination, where: Value | undefined) => void,
  ): void {
    const generate: Occasion["generate"] = (content, destination, where, at) => {
      this.budget.spendEvent(at);
      const origin = { at };
      locatedAt(origin, () => send({ content, origin }, destination, where));
    };
    state.count(event);
    state.interpreter.enter(handler, event.args, { port, event, generate });
  }

  private route(
    from: SwitchState,
    generated: Generated,
    destination: Destination,
    where: Value | undefined,
  ): void {
    if (destination === "switch") {
      const id = Number(asKind("int", where).value);
      const to = this.switches[id];
      if (to === undefined) throw new Refusal(`there is no switch ${id}`);
      return this.arrive(to, this.arrivalTime(generated.content, to === from), { ...generated, port: 0 });
    }
    const { id, links } = from.setting;
    for (const port of this.portsOf(from, generated, where)) {
      from.egress.push(this.arrivalTime(generated.content, links.get(port)?.switch === id), {
        ...generated,
        port,
      });
    }
  }

  private portsOf(from: SwitchState, generated: Generated, where: Value | undefined): readonly number[] {
    const { id, links, recirculationPort } = from.setting;
    if (where === undefined) return [recirculationPort];
    if (where.kind === "int") return [Number(where.value)];
    const { ports, except } = asKind("group", where);
    if (except === undefined) return ports;
    // One exit, at a negative port, stands for all the ports that have no link.
    from.logExit({ ...generated, port: -(except + 1) }, this.now);
    const linked = [...links].filter(([port, to]) => port !== except && to.switch !== id);
    return linked.map(([port]) => port).sort((first, second) => second - first);
  }

  /** Each draw is made even from a range of one, since it moves the generator on. */
  private arrivalTime({ delay }: EventValue, staysHere: boolean): number {
    const { generateDelay, randomDelayRange, propagateDelay, randomPropagateRange } = this.specification;
    const propagation = staysHere ? propagateDelay + this.random.below(randomPropagateRange) : 0;
    return this.now + Math.max(delay, generateDelay) + propagation + this.random.below(randomDelayRange);
  }

  /** Takes the first event of the egress queue out of the switch. */
  private leave(state: SwitchState): void {
    const message = present(state.egress.pop()).event;
    const { content, port, origin } = message;
    const { egress } = content.definition;
    if (egress === undefined) return locatedAt(origin, () => this.transmit(state, message));
    this.announce(state, " egress ", content, port);
    this.print("interping egress handler");
    this.handle(state, egress, content, port, (generated) => this.transmit(state, { ...generated, port }));
  }

  private transmit(from: SwitchState, { content: event, port, origin }: Message<EventValue>): void {
    const content = event.definition.packet ? joinBits(event.args.flatMap(leavesOf)) : event;
    const to = from.setting.links.get(port);
    if (to === undefined) from.logExit({ content, port, origin }, this.now);
    else this.arrive(present(this.switches[to.switch]), this.now, { content, port: to.port, origin });
  }

  private arrive(to: SwitchState, time: number, message: Message): void {
    if (this.random.below(100) < this.specification.dropChance) to.logDrop(message, this.now);
    else to.ingress.push(time, message);
  }
}
