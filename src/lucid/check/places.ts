import type { OrderRoot, TopValue } from "../program.js";
import type { SizeTerm } from "../sizes.js";

/** An item of a vector that a loop reaches, in one turn or in the next. */
export interface Turn {
  readonly loop: SizeTerm;
  readonly turn: number;
}

/** A piece of state: a global or a parameter, and the fields and items that lead into it. */
export interface Place {
  readonly root: OrderRoot;
  readonly path: readonly (number | Turn)[];
  /** As a message shows it. */
  readonly name: string;
}

export interface RootOrder {
  readonly left: OrderRoot;
  readonly right: OrderRoot;
  readonly strict: boolean;
}

/** Below zero if `left` comes first, zero if they are one place, and NaN if neither comes wholly first. */
export function comparePaths(left: Place["path"], right: Place["path"]): number {
  for (const [depth, step] of left.entries()) {
    const other = right[depth];
    let difference = NaN;
    if (typeof step === "number" && typeof other === "number") difference = step - other;
    if (typeof step === "object" && typeof other === "object" && step.loop === other.loop) {
      difference = step.turn - other.turn;
    }
    if (difference !== 0) return difference;
  }
  return left.length === right.length ? 0 : NaN;
}

export function samePlace(left: Place | undefined, right: Place | undefined): boolean {
  if (left === undefined || right === undefined) return left === right;
  return left.root === right.root && comparePaths(left.path, right.path) === 0;
}

function isTop(root: OrderRoot): root is TopValue {
  return typeof root === "object";
}

/** Whether `wanted` follows from the facts, and from the order in which the globals are declared. */
export function follows(wanted: RootOrder, facts: readonly RootOrder[]): boolean {
  const globals = [wanted.right, ...facts.map(({ left }) => left)].filter(isTop);
  /** The roots that come no earlier than the left one, and whether they surely come later. */
  const reached = new Map<OrderRoot, boolean>();

  function reach(root: OrderRoot, strict: boolean): void {
    if (reached.get(root) === true || reached.get(root) === strict) return;
    reached.set(root, strict);
    for (const fact of facts) if (fact.left === root) reach(fact.right, strict || fact.strict);
    for (const global of globals) if (isTop(root) && root.index < global.index) reach(global, true);
  }

  reach(wanted.left, false);
  const strict = reached.get(wanted.right);
  return strict === true || (strict === false && !wanted.strict);
}
