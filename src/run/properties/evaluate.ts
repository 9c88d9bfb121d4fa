import { readBits } from "../../base/bits.js";
import { present } from "../../base/invariant.js";
import type { SeenPacket, Witness } from "../../engine/runtime/witness.js";
import { positionsIn } from "../../packet/placed.js";
import type { Operator } from "../../script/properties/expression.js";
import type { Operation, Reading, Side, Term } from "../../script/properties/property.js";
import type { HeaderFinder } from "./headers.js";

/** Absent if it rests on something that is not there, such as a field of an absent header. */
export type Value = bigint | undefined;

export const TRUE = 1n;
export const FALSE = 0n;
const LONGEST_SHIFT = 2048n;

function truth(holds: boolean): bigint {
  return holds ? TRUE : FALSE;
}

function isShift(distance: bigint): boolean {
  return distance >= 0n && distance <= LONGEST_SHIFT;
}

const OPERATIONS: Record<Exclude<Operator, "&&" | "||">, (left: bigint, right: bigint) => Value> = {
  "==": (left, right) => truth(left === right),
  "!=": (left, right) => truth(left !== right),
  "<": (left, right) => truth(left < right),
  "<=": (left, right) => truth(left <= right),
  ">": (left, right) => truth(left > right),
  ">=": (left, right) => truth(left >= right),
  "|": (left, right) => left | right,
  "^": (left, right) => left ^ right,
  "&": (left, right) => left & right,
  "<<": (left, right) => (isShift(right) ? left << right : undefined),
  ">>": (left, right) => (isShift(right) ? left >> right : undefined),
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "%": (left, right) => (right > 0n ? ((left % right) + right) % right : undefined),
};

/** Works out terms for the latest packet of a witness. */
export class Evaluator {
  /** What `out` stands for. */
  output: SeenPacket | undefined;
  onOperation: ((operation: Operation, left: bigint, right: bigint) => void) | undefined;

  constructor(
    private readonly witness: Witness,
    private readonly finder: HeaderFinder,
  ) {}

  valueOf(term: Term): Value {
    switch (term.kind) {
      case "number":
        return term.value;
      case "not": {
        const operand = this.valueOf(term.operand);
        return operand === undefined ? undefined : truth(operand === FALSE);
      }
      case "operation":
        return this.operate(term);
      default:
        return this.read(term);
    }
  }

  private operate(operation: Operation): Value {
    const { operator } = operation;
    const left = this.valueOf(operation.left);
    if (operator === "&&" || operator === "||") {
      // One side can settle it, whatever the other is.
      const settling = truth(operator === "||");
      if (left === settling) return settling;
      const right = this.valueOf(operation.right);
      return right === settling || left !== undefined ? right : undefined;
    }
    const right = this.valueOf(operation.right);
    if (left === undefined || right === undefined) return undefined;
    this.onOperation?.(operation, left, right);
    return OPERATIONS[operator](left, right);
  }

  private packetOn(side: Side): SeenPacket | undefined {
    return side === "in" ? this.witness.input : this.output;
  }

  private read(reading: Reading): Value {
    const { witness } = this;
    switch (reading.kind) {
      case "dropped":
        return truth(witness.outputs.length === 0);
      case "outputs":
        return BigInt(witness.outputs.length);
      case "port":
      case "length": {
        const packet = this.packetOn(reading.side);
        return packet && BigInt(reading.kind === "port" ? packet.port : packet.bytes.length);
      }
      case "cell": {
        const index = this.valueOf(reading.index);
        if (index === undefined || index < 0n || index >= reading.size) return undefined;
        return witness[reading.time](reading.array, Number(index))[reading.part];
      }
      default:
        return this.readHeader(reading);
    }
  }

  private readHeader(reading: Extract<Reading, { header: unknown }>): Value {
    const packet = this.packetOn(reading.header.side);
    if (packet === undefined) return undefined;
    const header = this.finder.find(packet, reading.header);
    if (reading.kind === "valid") return truth(header !== undefined);
    if (header === undefined) return undefined;
    if (reading.kind !== "field") return truth(this.finder.hasRightChecksum(packet, reading.header, header));
    if (reading.offset !== undefined) {
      return readBits(packet.bytes, 8 * header.start + reading.offset, reading.width);
    }
    const { offset, width } = present(positionsIn(header).find(({ name }) => name === reading.field.name));
    return readBits(packet.bytes, offset, width);
  }
}
