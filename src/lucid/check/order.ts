import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import type { DeclaredOrder, Expr, Loop, OrderRoot, Routine, Step } from "../program.js";
import { describeSize, settled, valueOfSize, type SizeTerm } from "../sizes.js";
import type { OfKind } from "../syntax/ast.js";
import { isGlobal, resolved } from "../types.js";
import { comparePaths, follows, samePlace, type Place, type RootOrder } from "./places.js";

// An event passes each global once, in the order of their declarations. Each function is walked once, and
// leaves a summary of what it needs of its arguments and its caller. A handler has no caller, so there all
// must follow from what its event declares.

/** A use of state. Without a place, it stands for whatever the function's caller used last. */
interface Use {
  readonly place?: Place;
  readonly at: Span;
}

interface Demand {
  readonly before: Use;
  readonly after: Place;
  readonly strict: boolean;
}

interface Summary {
  readonly demands: readonly Demand[];
  /** What can have been used last when the function returns. */
  readonly last: readonly Use[];
}

type Call = OfKind<Expr, "call">;

function distinct(uses: readonly Use[]): Use[] {
  return uses.filter((use, index) => uses.findIndex(({ place }) => samePlace(place, use.place)) === index);
}

function placeOfRoot(root: OrderRoot, routine?: Routine): Place {
  const name = typeof root === "object" ? root.name : (routine?.parameters[root]?.name ?? "");
  return { root, path: [], name };
}

function summaryOfDeclared({ pairs, ends }: DeclaredOrder, at: Span, routine?: Routine): Summary {
  const useOf = (root: OrderRoot | "start"): Use =>
    root === "start" ? { at } : { at, place: placeOfRoot(root, routine) };
  const demands = pairs.map(({ left, right, strict }) => ({
    before: useOf(left),
    after: placeOfRoot(right, routine),
    strict: strict || left === "start",
  }));
  return { demands, last: ends.map(useOf) };
}

class Walk {
  private readonly demands: Demand[] = [];
  private readonly facts: RootOrder[] = [];
  private readonly locals = new Map<number, Place | undefined>();
  private readonly turns = new Map<SizeTerm, number>();
  private atReturns: readonly Use[] = [];
  /** What can have been used last at this point. */
  private last: readonly Use[];

  constructor(
    private readonly routine: Routine,
    private readonly summaries: ReadonlyMap<Routine, Summary>,
  ) {
    this.last = [{ at: routine.at }];
    for (const slot of routine.parameters.keys()) this.locals.set(slot, placeOfRoot(slot, routine));
  }

  summarize(): Summary {
    const { routine } = this;
    const declared = summaryOfDeclared(routine.order, routine.at, routine);
    for (const demand of declared.demands) {
      if (routine.kind === "handler") this.assume(demand);
      else this.require(demand, routine.at);
    }
    this.steps(routine.body);
    return { demands: this.demands, last: distinct([...this.last, ...this.atReturns, ...declared.last]) };
  }

  private assume(demand: Demand): void {
    const { before, after, strict } = demand;
    const isSame = (other: Demand) =>
      other.strict === strict && samePlace(other.before.place, before.place) && samePlace(other.after, after);
    if (this.demands.some(isSame)) return;
    this.demands.push(demand);
    if (before.place?.path.length === 0 && after.path.length === 0) {
      this.facts.push({ left: before.place.root, right: after.root, strict });
    }
  }

  private require(demand: Demand, at: Span): void {
    const { before, after, strict } = demand;
    const { place } = before;
    if (place === undefined) return this.assume(demand);
    const used = `'${place.name}' (line ${before.at.line})`;
    const rule = "an event uses each global at most once, in the order of their declarations";
    const outOfOrder = (): never => {
      if (samePlace(place, after))
        refuse(at, `'${after.name}' is used again after line ${before.at.line}`, rule);
      return refuse(at, `'${after.name}' is out of order: it must come later than ${used}`, rule);
    };

    if (place.root === after.root) {
      const order = comparePaths(place.path, after.path);
      if (order < 0 || (order === 0 && !strict)) return;
      outOfOrder();
    }
    if (follows({ left: place.root, right: after.root, strict }, this.facts)) return;
    if (follows({ left: after.root, right: place.root, strict: !strict }, this.facts)) outOfOrder();
    if (this.routine.kind !== "handler") return this.assume(demand);
    const [left, right] = [place.root, after.root].map((root) => placeOfRoot(root, this.routine).name);
    refuse(
      at,
      `'${after.name}' may come earlier than ${used}`,
      `declare the event with [${left} < ${right}]`,
    );
  }

  private placeOf(expression: Expr): Place | undefined {
    if (expression.kind === "local") return this.locals.get(expression.slot);
    if (expression.kind === "top") return placeOfRoot(expression.top);
    if (expression.kind !== "item") return undefined;
    const [base] = expression.operands;
    const outer = this.placeOf(base);
    if (outer === undefined) return undefined;
    const { index } = expression;
    const loop = settled(index).terms.find(({ kind }) => kind === "index");
    const step = loop ? { loop, turn: present(this.turns.get(loop)) } : valueOfSize(index);
    const type = resolved(base.type);
    const suffix =
      type.kind === "record" ? `#${type.labels?.[valueOfSize(index)]}` : `[${describeSize(index)}]`;
    return { root: outer.root, path: [...outer.path, step], name: outer.name + suffix };
  }

  private stateOf(argument: Expr): Place {
    return (
      this.placeOf(argument) ?? refuse(argument.at, "name this global directly, so that its order is known")
    );
  }

  private apply({ demands, last }: Summary, { operands, at }: Call): readonly Use[] {
    const here = (place: Place): Place => {
      if (typeof place.root === "object") return place;
      const outer = this.stateOf(present(operands[place.root]));
      const name = outer.name + place.name.replace(/^\w*/, "");
      return { root: outer.root, path: [...outer.path, ...place.path], name };
    };
    const usesHere = ({ place }: Use): readonly Use[] => (place ? [{ place: here(place), at }] : this.last);
    for (const { before, after, strict } of demands) {
      for (const use of usesHere(before)) this.require({ before: use, after: here(after), strict }, at);
    }
    return distinct(last.flatMap(usesHere));
  }

  private call(call: Call): void {
    const { callee, at } = call;
    const [first] = call.operands;
    if (call.unordered) return;
    if (callee.kind === "event") {
      const { pairs } = callee.event.order;
      this.apply(
        summaryOfDeclared({ pairs: pairs.filter(({ left }) => left !== "start"), ends: [] }, at),
        call,
      );
    } else if (callee.kind === "routine") {
      const summary = this.summaries.get(callee.routine);
      if (summary) this.last = this.apply(summary, call);
    } else if (first !== undefined && isGlobal(first.type)) {
      const place = this.stateOf(first);
      for (const before of this.last) this.require({ before, after: place, strict: true }, at);
      this.last = [{ place, at }];
    }
  }

  /** If one turn of a loop may follow another, then so may all. */
  private twice({ index }: Loop, body: () => void): void {
    for (const turn of [0, 1]) {
      this.turns.set(index, turn);
      const before = this.last;
      body();
      const usedNothing = this.last.every((use) => before.includes(use));
      if (usedNothing) return;
    }
  }

  private expression(expression: Expr): void {
    if (expression.kind === "comprehension")
      this.twice(expression.loop, () => this.expression(expression.body));
    if ("operands" in expression) this.expressions(expression.operands);
    if (expression.kind === "call") this.call(expression);
  }

  private expressions(expressions: readonly Expr[]): void {
    for (const expression of expressions) this.expression(expression);
  }

  private branches(bodies: readonly (readonly Step[])[]): void {
    const before = this.last;
    const ends = bodies.flatMap((body) => {
      this.last = before;
      this.steps(body);
      return this.last;
    });
    this.last = distinct(ends);
  }

  private steps(steps: readonly Step[]): void {
    for (const step of steps) this.step(step);
  }

  private step(step: Step): void {
    switch (step.kind) {
      case "set":
        this.expression(step.value);
        this.locals.set(step.slot, this.placeOf(step.value));
        return;
      case "evaluate":
        return this.expression(step.value);
      case "return":
        this.expression(step.value);
        this.atReturns = distinct([...this.atReturns, ...this.last]);
        this.last = [];
        return;
      case "if":
        this.expression(step.condition);
        return this.branches([step.then, step.otherwise]);
      case "match":
        this.expressions(step.subjects);
        return this.branches(step.cases.map(({ body }) => body));
      case "for":
        return this.twice(step.loop, () => this.steps(step.body));
      case "printf":
        return this.expressions(step.values);
      case "generate":
        return this.expressions(step.where ? [step.event, step.where] : [step.event]);
    }
  }
}

/** Takes functions and handlers in the order of their declarations. */
export class OrderChecker {
  private readonly summaries = new Map<Routine, Summary>();

  check(routine: Routine): void {
    this.summaries.set(routine, new Walk(routine, this.summaries).summarize());
  }
}
