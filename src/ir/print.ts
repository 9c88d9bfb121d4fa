import type { Expression } from "./expressions.js";
import type { KeySet, SelectCase } from "./program.js";
import type { Type } from "./types.js";

// Writes IR much as P4 has it, for people. Traces that users store hold this text, so it must not change.

export function printConstant(value: bigint, type: Type): string {
  if (type.kind === "bool") return String(value !== 0n);
  if (type.kind === "enum") return `${type.name}.${type.members[Number(value)] ?? value}`;
  return value > 255n ? `0x${value.toString(16)}` : String(value);
}

function printType(type: Type): string {
  if (type.kind === "bits") return `${type.signed ? "int" : "bit"}<${type.width}>`;
  return "name" in type ? type.name : type.kind;
}

export function lastWord(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

function printOperand(expression: Expression): string {
  const text = printExpression(expression);
  return ["binary", "conditional", "cast"].includes(expression.kind) ? `(${text})` : text;
}

function printMember(base: Expression, member: string): string {
  const whole = printOperand(base);
  return whole === "" ? member : `${whole}.${member}`;
}

function printList(expressions: readonly Expression[]): string {
  return expressions.map(printExpression).join(", ");
}

function printSlice(base: Expression, low: Expression, type: Type): string {
  const width = type.kind === "bits" ? type.width : 1;
  if (low.kind !== "constant") return `${printOperand(base)}[${printExpression(low)} +: ${width}]`;
  return `${printOperand(base)}[${Number(low.value) + width - 1}:${low.value}]`;
}

export function printExpression(expression: Expression): string {
  switch (expression.kind) {
    case "constant":
      return printConstant(expression.value, expression.type);
    case "string":
      return JSON.stringify(expression.value);
    case "default":
      return "...";
    case "aggregate":
      return `{${printList(expression.values)}}`;
    case "variable":
      return expression.variable.name || "_";
    case "field":
      return printMember(expression.base, expression.name);
    case "element":
      return `${printOperand(expression.base)}[${printExpression(expression.index)}]`;
    case "next":
    case "last":
    case "nextIndex":
      return printMember(expression.base, expression.kind);
    case "slice":
      return printSlice(expression.base, expression.low, expression.type);
    case "isValid":
      return printMember(expression.base, "isValid()");
    case "unary":
      return `${expression.operator}${printOperand(expression.operand)}`;
    case "binary": {
      const { left, operator, right } = expression;
      const continuesChain = left.kind === "binary" && left.operator === operator;
      return `${continuesChain ? printExpression(left) : printOperand(left)} ${operator} ${printOperand(right)}`;
    }
    case "conditional": {
      const { condition, whenTrue, whenFalse } = expression;
      return `${printOperand(condition)} ? ${printOperand(whenTrue)} : ${printOperand(whenFalse)}`;
    }
    case "cast":
      return `(${printType(expression.type)})${printOperand(expression.operand)}`;
    case "lookahead":
      return `lookahead<${printType(expression.type)}>()`;
    case "packetLength":
      return "length()";
    case "tableHit":
      return `${lastWord(expression.table.name)}.apply().hit`;
    case "call":
      return `${lastWord(expression.callee.name)}(${printList(expression.args)})`;
    case "externCall": {
      const object = expression.instance ? `${lastWord(expression.instance.name)}.` : "";
      return `${object}${expression.name}(${printList(expression.args.map(({ value }) => value))})`;
    }
  }
}

function printKeySet(set: KeySet): string {
  switch (set.kind) {
    case "any":
      return "_";
    case "value":
      return printExpression(set.value);
    case "mask":
      return `${printOperand(set.value)} &&& ${printOperand(set.mask)}`;
    case "range":
      return `${printOperand(set.low)} .. ${printOperand(set.high)}`;
    case "valueSet":
      return lastWord(set.valueSet.name);
  }
}

/** The left side of a case of `select`. */
export function printSelectMatch(match: SelectCase["match"]): string {
  return match.every((set) => set.kind === "any") ? "default" : match.map(printKeySet).join(", ");
}
