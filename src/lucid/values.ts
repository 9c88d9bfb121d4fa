import { impossible } from "../base/invariant.js";
import type { EventDefinition, Routine } from "./program.js";
import type { SizeValues } from "./sizes.js";
import type { StorageKind } from "./types.js";

// Values never change. The state of a switch lies in its stages, which a `Stored` value points to.

export interface Int {
  readonly kind: "int";
  readonly value: bigint;
  readonly width: number;
}

export interface Bool {
  readonly kind: "bool";
  readonly value: boolean;
}

/** A packet, or the rest of one. */
export interface Bits {
  readonly kind: "bits";
  readonly value: bigint;
  readonly width: number;
  /** Set for `Payload.empty()`, which prints in its own way. */
  readonly placeholder?: true;
}

/** A record, a vector or a tuple. */
export interface Compound {
  readonly kind: "compound";
  readonly items: readonly Value[];
  /** Its name in the output, if it is a global or a part of one. */
  readonly global?: string;
}

export interface EventValue {
  readonly kind: "event";
  readonly definition: EventDefinition;
  readonly args: readonly Value[];
  readonly sizes: SizeValues;
  readonly delay: number;
}

export interface Group {
  readonly kind: "group";
  readonly ports: readonly number[];
  /** Set if it is all ports but this one. */
  readonly except?: number;
}

export interface Stored {
  readonly kind: "stored";
  readonly stage: number;
  readonly global: string;
}

/** A memop or an action. */
export interface RoutineValue {
  readonly kind: "routine";
  readonly routine: Routine;
  readonly sizes: SizeValues;
}

export interface BoundAction {
  readonly action: RoutineValue;
  readonly data: Value;
}

/** What `Array.create` and its kin give: state that has no place in the pipeline yet. */
export interface ArrayPlan {
  readonly kind: "arrayPlan";
  readonly storage: StorageKind;
  readonly width: number;
  readonly length: bigint;
  readonly initial: bigint;
}

export interface TablePlan {
  readonly kind: "tablePlan";
  readonly capacity: number;
  readonly actions: readonly RoutineValue[];
  readonly otherwise: BoundAction;
}

export type Value =
  Int | Bool | Bits | Compound | EventValue | Group | Stored | RoutineValue | ArrayPlan | TablePlan;

export function compoundOf(items: readonly Value[]): Compound {
  return { kind: "compound", items };
}

export const NOTHING = compoundOf([]);

export function intValue(value: bigint, width: number): Int {
  return { kind: "int", value: BigInt.asUintN(width, value), width };
}

export function boolValue(value: boolean): Bool {
  return { kind: "bool", value };
}

/** The value, which the checker has shown to be of this kind. */
export function asKind<Kind extends Value["kind"]>(
  kind: Kind,
  value: Value | undefined,
): Value & { kind: Kind } {
  return value?.kind === kind ? (value as Value & { kind: Kind }) : impossible(`a value is no ${kind}`);
}

/** Records and vectors taken apart, as Lucid prints, hashes and sends them. */
export function leavesOf(value: Value): Value[] {
  return value.kind === "compound" ? value.items.flatMap(leavesOf) : [value];
}

function globalNameOf(value: Value): string | undefined {
  return "global" in value ? value.global : undefined;
}

/** An event's global arguments print as parts of its name. */
function printEvent({ definition, args }: EventValue): string {
  const name = [definition.name, ...args.flatMap((arg) => globalNameOf(arg) ?? [])].join("_");
  return `${name}(${printValue(compoundOf(args.filter((arg) => globalNameOf(arg) === undefined)))})`;
}

function printBits({ value, width, placeholder }: Bits): string {
  if (width === 0) return placeholder ? "0b" : "";
  const digits = Math.ceil(width / 4);
  return (value << BigInt(digits * 4 - width)).toString(16).padStart(digits, "0");
}

export function printValue(value: Value): string {
  switch (value.kind) {
    case "int":
    case "bool":
      return String(value.value);
    case "bits":
      return printBits(value);
    case "compound":
      return leavesOf(value).map(printValue).join(",");
    case "event":
      return printEvent(value);
    case "group":
      return `{${value.except === undefined ? value.ports.join(",") : -(value.except + 1)}}`;
    case "stored":
      return value.global;
    case "routine":
      return value.routine.name;
    default:
      return impossible("state is printed before it has a place");
  }
}
