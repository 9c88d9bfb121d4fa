import { present } from "../../base/invariant.js";
import { plural } from "../../base/plural.js";
import type { Expression } from "../../ir/expressions.js";
import type { Block } from "../../ir/statements.js";
import { lowerInteger, lowerOperand } from "./expressions.js";
import { exactly, unsigned, type Integer } from "./integers.js";
import type { Operand } from "./operand-schema.js";
import type { At, Registry } from "./registry.js";
import type { JsonPrimitive } from "./schema.js";
import { fail, type Scope } from "./scope.js";
import { asHeader, store, type HeaderValue, type Value } from "./values.js";

/** One call of a primitive, whose parameters are read by position. */
export class Call {
  constructor(
    readonly scope: Scope,
    readonly json: JsonPrimitive,
  ) {}

  expectParameters(count: number): void {
    const { op, parameters } = this.json;
    if (parameters.length === count) return;
    const wanted = plural(count, "parameter");
    fail(this.scope, [this.json, "parameters"], `'${op}' takes ${wanted}, but has ${parameters.length}`);
  }

  operand(position: number): Operand {
    return present(this.json.parameters[position]);
  }

  at(position: number): At {
    return [this.operand(position), "value"];
  }

  value(position: number): Value {
    return lowerOperand(this.scope, this.operand(position));
  }

  integer(position: number): Integer {
    return lowerInteger(this.scope, this.operand(position));
  }

  unsigned(position: number): Expression {
    return exactly(unsigned(this.integer(position)));
  }

  header(position: number): HeaderValue {
    return asHeader(this.scope, this.value(position), this.at(position));
  }

  /** A parameter that is a name or a text. */
  text(position: number, type: Operand["type"]): string {
    const operand = this.operand(position);
    if (operand.type === type && "value" in operand && typeof operand.value === "string")
      return operand.value;
    return fail(this.scope, [operand, "type"], `'${this.json.op}' needs a parameter of type '${type}' here`);
  }

  object<Item>(position: number, type: Operand["type"], registry: Registry<Item>): Item {
    return registry.get(this.text(position, type), this.at(position));
  }

  store(position: number, value: Integer): Block {
    return [store(this.scope, this.value(position), value, this.at(position))];
  }
}

export type Primitive = readonly [parameters: number, lower: (call: Call) => Block];
