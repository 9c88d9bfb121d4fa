import { Refusal } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import {
  asKind,
  compoundOf,
  leavesOf,
  type ArrayPlan,
  type BoundAction,
  type TablePlan,
  type Value,
} from "../values.js";

/** An array, a pair array or a counter. A cell is one word, or two. */
export class ArrayStage {
  private readonly written = new Map<bigint, readonly bigint[]>();
  private readonly initial: readonly bigint[];

  constructor(
    readonly name: string,
    readonly plan: ArrayPlan,
  ) {
    this.initial = plan.storage === "PairArray.t" ? [0n, 0n] : [plan.initial];
  }

  get(index: bigint): readonly bigint[] {
    this.check(index);
    return this.written.get(index) ?? this.initial;
  }

  set(index: bigint, cell: readonly bigint[]): void {
    this.check(index);
    this.written.set(index, cell);
  }

  check(index: bigint): void {
    const { length } = this.plan;
    if (index < 0n || index >= length) {
      throw new Refusal(`index ${index} is out of range: the length of '${this.name}' is ${length}`);
    }
  }
}

export interface TableEntry extends BoundAction {
  readonly fields: readonly { readonly key: Value; readonly mask: Value }[];
}

function bitsOf(leaf: Value | undefined): bigint {
  if (leaf?.kind === "int" || leaf?.kind === "bool" || leaf?.kind === "bits") return BigInt(leaf.value);
  throw new Refusal("a table's key can hold only integers and booleans");
}

function fullMask(leaf: Value): Value {
  if (leaf.kind === "int" || leaf.kind === "bits") return { ...leaf, value: BigInt.asUintN(leaf.width, -1n) };
  return { kind: "bool", value: true };
}

/** The entry that was installed first wins. */
export class TableStage {
  readonly entries: TableEntry[] = [];

  constructor(
    readonly name: string,
    readonly plan: TablePlan,
  ) {}

  install(key: Value, mask: Value | undefined, action: BoundAction): void {
    const { capacity } = this.plan;
    if (this.entries.length >= capacity)
      throw new Refusal(`table '${this.name}' is full: its size is ${capacity}`);
    const keys = leavesOf(key);
    const masks = mask ? leavesOf(mask) : keys.map(fullMask);
    this.entries.push({
      ...action,
      fields: keys.map((leaf, index) => ({ key: leaf, mask: present(masks[index]) })),
    });
  }

  lookup(key: Value): BoundAction {
    const sought = leavesOf(key).map(bitsOf);
    const hit = this.entries.find(({ fields }) =>
      fields.every(
        (field, index) => ((bitsOf(field.key) ^ present(sought[index])) & bitsOf(field.mask)) === 0n,
      ),
    );
    return hit ?? this.plan.otherwise;
  }
}

export type Stage = ArrayStage | TableStage;

/** Gives each piece of state in a new global the next stage, and a name: `global_0_1`. */
export function placeGlobal(value: Value, global: string, stages: Stage[]): Value {
  switch (value.kind) {
    case "arrayPlan":
    case "tablePlan": {
      const stage =
        value.kind === "arrayPlan" ? new ArrayStage(global, value) : new TableStage(global, value);
      return { kind: "stored", stage: stages.push(stage) - 1, global };
    }
    case "compound": {
      const before = stages.length;
      const items = value.items.map((item, index) => placeGlobal(item, `${global}_${index}`, stages));
      return stages.length > before ? { ...compoundOf(items), global } : value;
    }
    case "stored":
      throw new Refusal(`'${value.global}' cannot be a part of another global`);
    default:
      return value;
  }
}

export function stageOf(stages: readonly Stage[], global: Value | undefined): Stage {
  return present(stages[asKind("stored", global).stage]);
}
