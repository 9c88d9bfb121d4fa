import { refuse, Refusal } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import type { ContextName, Expr, Loop, Program, Routine, SizeArguments, Step, Test } from "../program.js";
import { valueOfSize, type SizeTerm, type SizeValues } from "../sizes.js";
import type { SwitchSetting } from "../spec/specification.js";
import type { Destination, OfKind } from "../syntax/ast.js";
import { sizeIn } from "../types.js";
import {
  asKind,
  compoundOf,
  intValue,
  leavesOf,
  NOTHING,
  printValue,
  type Bits,
  type EventValue,
  type Value,
} from "../values.js";
import type { Budget } from "./budget.js";
import { checksumOf, hashOf } from "./hashes.js";
import { callBuiltin, refuseExternCall } from "./library.js";
import type { OcamlRandom } from "./ocaml-random.js";
import { applyBinary, applyUnary, areEqual } from "./operators.js";
import { PacketReader } from "./packets.js";
import { placeGlobal, type Stage } from "./stages.js";

/** What a program sees of the simulation around it. */
export interface World {
  readonly now: number;
  readonly random: OcamlRandom;
  readonly budget: Budget;
  print(text: string): void;
  /** Reads the tag of an event that is no packet event, and then its arguments. */
  parseTagged(packet: Bits): EventValue;
}

/** What is being handled or parsed. */
export interface Occasion {
  readonly port: number;
  readonly event?: EventValue;
  generate?(event: EventValue, destination: Destination, where: Value | undefined, at: Span): void;
}

interface Frame {
  readonly locals: Value[];
  readonly sizes: SizeValues;
}

/** Gives a refusal the position that it lacks. */
export function locatedAt<Result>(where: { readonly at: Span }, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof Refusal) refuse(where.at, error.message, error.hint);
    throw error;
  }
}

function valuesOf(sizes: SizeArguments, frame: Frame): SizeValues {
  const values = new Map<SizeTerm, number>();
  for (const [term, size] of sizes) values.set(term, valueOfSize(size, frame.sizes));
  return values;
}

/** Runs a program's code on the state of one switch. */
export class Interpreter {
  readonly stages: Stage[] = [];
  private readonly tops: Value[] = [];
  private occasion: Occasion = { port: 0 };

  constructor(
    program: Program,
    private readonly setting: SwitchSetting,
    readonly world: World,
  ) {
    for (const top of program.tops) {
      const frame = { locals: [], sizes: new Map() };
      const value = top.value ? this.evaluate(top.value, frame) : present(setting.externs.get(top));
      this.tops.push(
        top.kind === "global" ? locatedAt(top, () => placeGlobal(value, top.name, this.stages)) : value,
      );
    }
  }

  /** Runs a handler or a parser. */
  enter(routine: Routine, args: readonly Value[], occasion: Occasion): Value | undefined {
    this.occasion = occasion;
    return this.run(routine, [...args], occasion.event?.sizes ?? new Map());
  }

  /** `locals` starts as the arguments, and is changed in place. */
  run(routine: Routine, locals: Value[], sizes: SizeValues): Value | undefined {
    this.world.budget.spendTurn(routine.at);
    return this.execute(routine.body, { locals, sizes });
  }

  /** Gives the returned value, if the steps return. */
  private execute(steps: readonly Step[], frame: Frame): Value | undefined {
    for (const step of steps) {
      const result = this.step(step, frame);
      if (result !== undefined) return result;
    }
    return undefined;
  }

  private step(step: Step, frame: Frame): Value | undefined {
    switch (step.kind) {
      case "set":
        frame.locals[step.slot] = this.evaluate(step.value, frame);
        break;
      case "evaluate":
        this.evaluate(step.value, frame);
        break;
      case "return":
        return this.evaluate(step.value, frame);
      case "if": {
        const holds = asKind("bool", this.evaluate(step.condition, frame)).value;
        return this.execute(holds ? step.then : step.otherwise, frame);
      }
      case "match":
        return this.match(step, frame);
      case "for":
        for (const inner of this.turnsOf(step.loop, frame, step.at)) {
          const result = this.execute(step.body, inner);
          if (result !== undefined) return result;
        }
        break;
      case "printf": {
        const values = this.evaluateAll(step.values, frame).map(printValue);
        this.world.print(step.texts.map((text, index) => text + (values[index] ?? "")).join(""));
        break;
      }
      case "generate": {
        const event = asKind("event", this.evaluate(step.event, frame));
        const where = step.where && this.evaluate(step.where, frame);
        present(this.occasion.generate)(event, step.destination, where, step.at);
        break;
      }
    }
    return undefined;
  }

  private *turnsOf({ index, bound }: Loop, { locals, sizes: outer }: Frame, at: Span): Generator<Frame> {
    const sizes = new Map(outer);
    const count = valueOfSize(bound, outer);
    for (let turn = 0; turn < count; turn++) {
      this.world.budget.spendTurn(at);
      yield { locals, sizes: sizes.set(index, turn) };
    }
  }

  private match({ at, subjects, cases }: OfKind<Step, "match">, frame: Frame): Value | undefined {
    const values = this.evaluateAll(subjects, frame);
    const chosen = cases.find(({ tests }) =>
      tests.every((test, index) => this.passes(test, present(values[index]), frame)),
    );
    if (chosen === undefined) refuse(at, `no branch matches ${values.map(printValue).join(", ")}`);
    return this.execute(chosen.body, frame);
  }

  private passes(test: Test, value: Value, frame: Frame): boolean {
    switch (test.kind) {
      case "any":
        return true;
      case "bits":
        return (asKind("int", value).value & test.mask) === test.value;
      case "equal":
        return areEqual(value, this.evaluate(test.to, frame));
      case "event": {
        const { definition, args } = asKind("event", value);
        if (definition !== test.event) return false;
        for (const [index, slot] of test.slots.entries()) frame.locals[slot] = present(args[index]);
        return true;
      }
    }
  }

  private evaluateAll(expressions: readonly Expr[], frame: Frame): Value[] {
    return expressions.map((expression) => this.evaluate(expression, frame));
  }

  private evaluate(expression: Expr, frame: Frame): Value {
    const sized = (value: bigint) => intValue(value, valueOfSize(sizeIn(expression.type), frame.sizes));
    // Even `&&` and `||` evaluate both sides.
    const operands = "operands" in expression ? this.evaluateAll(expression.operands, frame) : [];
    const [first = NOTHING, second = NOTHING] = operands;
    switch (expression.kind) {
      case "value":
        return expression.value;
      case "number":
        return sized(expression.value);
      case "sizeValue":
        return sized(BigInt(valueOfSize(expression.of, frame.sizes)));
      case "local":
        return present(frame.locals[expression.slot]);
      case "top":
        return present(this.tops[expression.top.index]);
      case "context":
        if (expression.name === "this") return { ...present(this.occasion.event), delay: 0 };
        return sized(BigInt(this.numberCalled(expression.name)));
      case "routine":
        return { kind: "routine", routine: expression.routine, sizes: valuesOf(expression.sizes, frame) };
      case "unary":
        return applyUnary(expression.operator, first);
      case "binary":
        return applyBinary(expression.operator, first, second);
      case "slice":
        return sized(asKind("int", first).value >> BigInt(valueOfSize(expression.low, frame.sizes)));
      case "hash":
        return sized(hashOf(asKind("int", first).value, operands.slice(1).flatMap(leavesOf)));
      case "checksum":
        return sized(checksumOf(operands.flatMap(leavesOf)));
      case "compound":
        return compoundOf(operands);
      case "flood":
        return { kind: "group", ports: [], except: Number(asKind("int", first).value) };
      case "with":
        return compoundOf(asKind("compound", first).items.with(expression.index, second));
      case "item":
        return present(asKind("compound", first).items[valueOfSize(expression.index, frame.sizes)]);
      case "comprehension": {
        const turns = this.turnsOf(expression.loop, frame, expression.at);
        return compoundOf(Array.from(turns, (inner) => this.evaluate(expression.body, inner)));
      }
      case "read": {
        const reader = new PacketReader(asKind("bits", frame.locals[expression.slot]));
        const value = locatedAt(expression, () => reader.read(expression.type));
        frame.locals[expression.slot] = reader.rest;
        return value;
      }
      case "call":
        return locatedAt(expression, () => this.call(expression, operands, frame));
    }
  }

  private numberCalled(name: Exclude<ContextName, "this">): number {
    if (name === "ingress_port") return this.occasion.port;
    return name === "self" ? this.setting.id : this.setting.recirculationPort;
  }

  private call({ callee, sizes, type }: OfKind<Expr, "call">, args: Value[], frame: Frame): Value {
    switch (callee.kind) {
      case "builtin":
        return callBuiltin(callee.name, this, args, () => valueOfSize(sizeIn(type), frame.sizes));
      case "extern":
        return refuseExternCall(callee.name);
      case "routine":
        return this.run(callee.routine, args, valuesOf(sizes, frame)) ?? NOTHING;
      case "event":
        return { kind: "event", definition: callee.event, args, sizes: valuesOf(sizes, frame), delay: 0 };
    }
  }
}
