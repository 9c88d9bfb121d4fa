import { present } from "../../base/invariant.js";
import type { Expression } from "../../ir/expressions.js";
import { bits, BOOL, isRecord } from "../../ir/types.js";
import { binary, choice, element, elementType, member, truth, word } from "../shared/build.js";
import {
  arithmetic,
  compare,
  divide,
  either,
  exactly,
  integerOf,
  literal,
  saturated,
  shiftLeft,
  shiftRight,
  unsigned,
  wrapped,
  type Integer,
} from "./integers.js";
import { MAX_WIDTH, parseHex, type Operand, type Operation } from "./operand-schema.js";
import type { At } from "./registry.js";
import { fail, type Scope } from "./scope.js";
import {
  asCondition,
  asHeader,
  asInteger,
  fieldIn,
  fieldNamed,
  headerAt,
  headerNamed,
  mismatch,
  validityOf,
  type Value,
} from "./values.js";

function number(value: Integer): Value {
  return { kind: "number", value };
}

function condition(value: Expression): Value {
  return { kind: "condition", value };
}

export function lowerInteger(scope: Scope, operand: Operand): Integer {
  return asInteger(scope, lowerOperand(scope, operand), [operand]);
}

export function lowerCondition(scope: Scope, operand: Operand): Expression {
  return asCondition(scope, lowerOperand(scope, operand), [operand]);
}

export function lowerConstant(scope: Scope, operand: Operand, what: string): number {
  return Number(
    lowerInteger(scope, operand).constant ?? fail(scope, [operand], `${what} must be a constant`),
  );
}

export function lowerPlace(scope: Scope, operand: Operand, kind: "union" | "stack"): Expression {
  const value = lowerOperand(scope, operand);
  return value.kind === kind ? value.place : mismatch(scope, value, `a ${kind}`, [operand]);
}

export function unionMember(scope: Scope, union: Expression, key: string | number, at: At): Expression {
  const members = isRecord(union.type) ? union.type.fields : [];
  const found = members.find(({ name }, index) => key === name || key === index);
  return member(union, found?.name ?? fail(scope, at, `the union has no member '${key}'`));
}

function nextIndex(stack: Expression): Expression {
  return { kind: "nextIndex", base: stack, type: bits(32), span: stack.span };
}

function lastOf({ inParser, span }: Scope, stack: Expression): Expression {
  if (inParser) return { kind: "last", base: stack, type: elementType(stack), span };
  return element(stack, binary("-", nextIndex(stack), word(1, span)));
}

/** Headers, unions, stacks and variable-length fields are compared and copied whole. */
export function wholeOf(value: Value): Expression | undefined {
  if (value.kind === "field") return value.field.type.kind === "varbit" ? value.place : undefined;
  return "place" in value ? value.place : undefined;
}

/** Whether two types have the same layout. p4c may give one type several names. */
export function areAlike(first: Expression["type"], second: Expression["type"]): boolean {
  if (first.kind === "stack" && second.kind === "stack") {
    return first.size === second.size && areAlike(first.element, second.element);
  }
  if (first.kind === "bits" && second.kind === "bits") {
    return first.width === second.width && first.signed === second.signed;
  }
  if (first.kind !== second.kind || !isRecord(first) || !isRecord(second)) return first.kind === second.kind;
  if (first.fields.length !== second.fields.length) return false;
  return first.fields.every(({ type }, index) => areAlike(type, present(second.fields[index]).type));
}

class Operator {
  constructor(
    private readonly scope: Scope,
    private readonly json: Operation,
  ) {}

  lower(): Value {
    const { scope, json } = this;
    const { op } = json;
    const { span } = scope;
    switch (op) {
      case "+":
      case "-":
        return number(arithmetic(op, json.left ? this.integer("left") : literal(0n, span), this.integer()));
      case "*":
      case "&":
      case "|":
      case "^":
        return number(arithmetic(op, this.integer("left"), this.integer()));
      case "~":
        return number(arithmetic("-", literal(-1n, span), this.integer()));
      case "/":
      case "%":
        return number(divide(op, this.integer("left"), this.integer()));
      case "<<":
        return number(shiftLeft(this.integer("left"), this.integer()));
      case ">>":
        return number(shiftRight(this.integer("left"), this.integer()));
      case "two_comp_mod":
        return number(wrapped(this.integer("left"), bits(this.width(), true)));
      case "sat_cast":
      case "usat_cast":
        return number(saturated(this.integer("left"), bits(this.width(), op === "sat_cast")));
      case "<":
      case "<=":
      case ">":
      case ">=":
        return condition(compare(op, this.integer("left"), this.integer()));
      case "==":
      case "!=":
        return condition(this.equality(op));
      case "and":
      case "or":
        return condition(binary(op === "and" ? "&&" : "||", this.condition("left"), this.condition()));
      case "not":
        return condition({ kind: "unary", operator: "!", operand: this.condition(), type: BOOL, span });
      case "d2b":
        return condition(this.condition());
      case "b2d":
        return number(integerOf(this.condition()));
      case "?":
        return this.ternary();
      default:
        return this.onHeaders();
    }
  }

  private onHeaders(): Value {
    const { scope, json } = this;
    const { span } = scope;
    switch (json.op) {
      case "valid":
        return condition(validityOf(scope, asHeader(scope, this.value("right"), [json, "right"])));
      case "valid_union":
        return condition({ kind: "isValid", base: this.place("right", "union"), type: BOOL, span });
      case "size_stack":
        return number(integerOf(nextIndex(this.place("right", "stack"))));
      case "last_stack_index": {
        const size = integerOf(nextIndex(this.place("right", "stack")));
        return number(unsigned(arithmetic("-", size, literal(1n, span))));
      }
      case "dereference_stack":
      case "dereference_header_stack":
      case "dereference_union_stack": {
        const place = element(this.place("left", "stack"), exactly(this.integer()));
        return place.type.kind === "union" ? { kind: "union", place } : headerAt(scope, place);
      }
      case "access_union_header":
        return headerAt(
          scope,
          unionMember(scope, this.place("left", "union"), this.position(), [json, "right"]),
        );
      case "access_field": {
        const header = asHeader(scope, this.value("left"), [json, "left"]);
        const names = [...header.type.fields.map(({ name }) => name), "$valid$"];
        const name = names[this.position()] ?? fail(scope, [json, "right"], "the header has no such field");
        return fieldIn(scope, header, name, [json, "right"]);
      }
      default:
        return fail(scope, [json, "op"], `there is no operator '${json.op}'`);
    }
  }

  private equality(operator: "==" | "!="): Expression {
    const { scope, json } = this;
    const left = this.value("left");
    const right = this.value("right");
    const [first, second] = [wholeOf(left), wholeOf(right)];
    if (first === undefined || second === undefined) {
      return compare(
        operator,
        asInteger(scope, left, [json, "left"]),
        asInteger(scope, right, [json, "right"]),
      );
    }
    if (!areAlike(first.type, second.type))
      fail(scope, [json], `the operands of '${operator}' differ in type`);
    const compared = binary(operator, first, second, BOOL);
    if (first.type.kind !== "header" && first.type.kind !== "union") return compared;
    // Unlike in P4, two that are invalid are not equal.
    const isValid: Expression = { kind: "isValid", base: first, type: BOOL, span: scope.span };
    return choice(isValid, compared, truth(operator === "!=", scope.span));
  }

  private ternary(): Value {
    const { scope, json } = this;
    const test = this.condition("cond");
    const left = this.value("left");
    const right = this.value("right");
    if (left.kind === "condition" && right.kind === "condition") {
      return condition(choice(test, left.value, right.value));
    }
    return number(
      either(test, asInteger(scope, left, [json, "left"]), asInteger(scope, right, [json, "right"])),
    );
  }

  private operand(side: Side): Operand {
    const operand = this.json[side];
    if (typeof operand === "object" && operand !== null) return operand;
    return fail(this.scope, [this.json, side], `'${this.json.op}' needs an operand as '${side}'`);
  }

  private value(side: Side): Value {
    return lowerOperand(this.scope, this.operand(side));
  }

  private integer(side: Side = "right"): Integer {
    return lowerInteger(this.scope, this.operand(side));
  }

  private condition(side: Side = "right"): Expression {
    return lowerCondition(this.scope, this.operand(side));
  }

  private place(side: Side, kind: "union" | "stack"): Expression {
    return lowerPlace(this.scope, this.operand(side), kind);
  }

  private width(): number {
    const width = lowerConstant(this.scope, this.operand("right"), `the width of '${this.json.op}'`);
    if (width >= 1 && width <= MAX_WIDTH) return width;
    return fail(this.scope, [this.json, "right"], `a width must lie between 1 and ${MAX_WIDTH}`);
  }

  private position(): number {
    const { op, right } = this.json;
    if (typeof right === "number") return right;
    return fail(this.scope, [this.json, "right"], `'${op}' needs a plain number as 'right'`);
  }
}

type Side = "left" | "right" | "cond";

export function lookahead(scope: Scope, position: [offset: number, width: number]): Expression {
  if (!scope.inParser) fail(scope, [position], "only a parser can look ahead");
  return { kind: "lookahead", offset: position[0], type: bits(position[1]), span: scope.span };
}

export function lowerOperand(scope: Scope, operand: Operand): Value {
  const { storage, span } = scope;
  const at: At = [operand, "value"];
  switch (operand.type) {
    case "expression":
      return "op" in operand.value
        ? new Operator(scope, operand.value).lower()
        : lowerOperand(scope, operand.value);
    case "hexstr":
      return number(literal(parseHex(operand.value), span));
    case "bool":
      return condition(truth(operand.value, span));
    case "field":
      return fieldNamed(scope, operand.value);
    case "runtime_data":
    case "local": {
      const local = scope.locals?.[operand.value];
      if (local === undefined) fail(scope, at, `there is no ${operand.type} ${operand.value} here`);
      return number(integerOf({ ...local, span }));
    }
    case "lookahead":
      return number(integerOf(lookahead(scope, operand.value)));
    case "register": {
      const register = scope.resources.registers.get(operand.value[0], [operand.value, 0]);
      return { kind: "register cell", register, index: lowerInteger(scope, operand.value[1]) };
    }
    case "header":
      return headerNamed(scope, operand.value, at);
    case "header_union":
      return { kind: "union", place: storage.place(operand.type, operand.value, at, span) };
    case "header_stack":
    case "header_union_stack":
      return { kind: "stack", place: storage.place(operand.type, operand.value, at, span) };
    case "stack_field": {
      const last = lastOf(scope, storage.place("header_stack", operand.value[0], at, span));
      return fieldIn(scope, headerAt(scope, last), operand.value[1], at);
    }
    case "union_stack_field": {
      const [stack, header, field] = operand.value;
      const last = lastOf(scope, storage.place("header_union_stack", stack, at, span));
      return fieldIn(scope, headerAt(scope, unionMember(scope, last, header, at)), field, at);
    }
    default:
      return fail(scope, [operand, "type"], `an operand of type '${operand.type}' cannot stand here`);
  }
}
