import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { EventDefinition, Expr, Routine, Step } from "../program.js";

// A parser copies nothing. It reads each value straight into the slot from which the event or parser that it
// calls will take it, so values that are needed at one time must not come to share a slot.

type Owner = EventDefinition | Routine;

/** A parameter of an event, or a local of a parser. A parser's parameters are its first locals. */
interface Member {
  readonly owner: Owner;
  readonly index: number;
}

/** Takes parsers in the order of their declarations. */
export class SlotChecker {
  private readonly slots = new Map<Owner, Map<number, Member[]>>();

  check(parser: Routine): void {
    this.walk(parser, parser.body, new Set(parser.parameters.keys()));
  }

  private walk(parser: Routine, steps: readonly Step[], before: ReadonlySet<number>): void {
    const alive = new Set(before);
    for (const step of steps) {
      if (step.kind === "set") alive.add(step.slot);
      if (step.kind === "match") for (const { body } of step.cases) this.walk(parser, body, alive);
      if (step.kind === "return") this.pass(parser, step.value, alive);
    }
  }

  private pass(parser: Routine, call: Expr, alive: ReadonlySet<number>): void {
    if (call.kind !== "call" || call.callee.kind === "builtin" || call.callee.kind === "extern") return;
    const callee = call.callee.kind === "event" ? call.callee.event : call.callee.routine;
    for (const [index, argument] of call.operands.entries()) {
      if (argument.kind !== "local") continue;
      const shared = this.join({ owner: callee, index }, { owner: parser, index: argument.slot });
      const twin = shared.find((other) => other.owner === callee && other.index !== index);
      if (twin && twin.index < callee.parameters.length) {
        const message = `parameters ${twin.index + 1} and ${index + 1} of '${callee.name}' would share a slot`;
        refuse(argument.at, message, "a value that is read can be only one argument of an event or a parser");
      }
      const isRival = ({ owner, index: local }: Member) =>
        owner === parser && local !== argument.slot && alive.has(local);
      if (shared.some(isRival)) {
        const message = `this would share the slot of parameter ${index + 1} of '${callee.name}' with another variable`;
        refuse(argument.at, message, "read each of the two in the branch that uses it");
      }
    }
  }

  private slotOf(member: Member): Member[] {
    if (!this.slots.has(member.owner)) this.slots.set(member.owner, new Map());
    return this.slots.get(member.owner)?.get(member.index) ?? [member];
  }

  /** Gives all that are in the slot now. */
  private join(first: Member, second: Member): Member[] {
    const joined = [...new Set([...this.slotOf(first), ...this.slotOf(second)])];
    for (const { owner, index } of joined) present(this.slots.get(owner)).set(index, joined);
    return joined;
  }
}
