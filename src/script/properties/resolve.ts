// Gives a property's expressions their meaning, and checks their types and values.
import { bitLength } from "../../base/bits.js";
import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import { didYouMean } from "../../base/suggest.js";
import { parseValue, valueField, type ValueField } from "../../control/literals.js";
import { NameIndex } from "../../control/names.js";
import { PROTOCOLS } from "../../packet/protocols.js";
import { parseMaskedValue } from "../key-values.js";
import { interpret } from "../problems.js";
import type { Resolution } from "../resolution.js";
import { printExpression, type Expression, type Operator } from "./expression.js";
import { partOf, resolveHeader, resolveName } from "./names.js";
import { termsIn, type Operation, type Reading, type Term } from "./property.js";

type ExpressionOf<Kind> = Extract<Expression, { kind: Kind }>;

const LOGICAL: readonly Operator[] = ["&&", "||"];
const EQUALITIES: readonly Operator[] = ["==", "!="];
export const COMPARISONS: readonly Operator[] = [...EQUALITIES, "<", "<=", ">", ">="];
const COUNTER_WIDTH = 64;
const WIDEST_NUMBER = 2048;

export function isCondition(term: Term): boolean {
  if (term.kind === "operation") return [...LOGICAL, ...COMPARISONS].includes(term.operator);
  return ["not", "dropped", "valid", "checksum"].includes(term.kind);
}

function widthOf(term: Term): number {
  if (term.kind === "number") return Math.max(1, bitLength(term.value));
  return term.kind === "not" ? 1 : term.width;
}

function operation(operator: Operator, left: Term, right: Term, span: Span): Operation {
  return { kind: "operation", operator, left, right, span, width: Math.max(widthOf(left), widthOf(right)) };
}

function number(value: bigint): Term {
  return { kind: "number", value };
}

/** A value that meets no field is as wide as its form says. */
function ownField(text: string): ValueField {
  if (/^\w\w?(?::\w\w?){5}$/.test(text)) return valueField(text, 48);
  if (text.includes(":")) return valueField(text, 128);
  return text.includes(".") ? valueField(text, 32) : valueField("a number", WIDEST_NUMBER);
}

class TermResolver {
  constructor(private readonly resolution: Resolution) {}

  condition(expression: Expression): Term {
    const term = this.term(expression);
    if (isCondition(term)) return term;
    const text = printExpression(expression);
    return refuse(expression.span, `'${text}' is a number, and a condition is needed here`, "compare it");
  }

  /** A literal must fit what it is compared with, or the comparison could come out only one way. */
  private number(expression: Expression, counterpart?: Term): Term {
    if (expression.kind === "value" && counterpart !== undefined && "text" in counterpart) {
      const field = valueField(counterpart.text, counterpart.width);
      return number(this.resolution.value(expression, (text) => parseValue(text, field)));
    }
    const term = this.term(expression);
    if (!isCondition(term)) return term;
    const text = printExpression(expression);
    return refuse(expression.span, `'${text}' is a condition, and a number is needed here`);
  }

  private term(expression: Expression): Term {
    switch (expression.kind) {
      case "value":
        return number(this.resolution.value(expression, (text) => parseValue(text, ownField(text))));
      case "name":
        return resolveName(expression, this.resolution.file);
      case "call":
        return /^(?:before|after)\./.test(expression.name.text)
          ? this.cell(expression)
          : this.headerTest(expression);
      case "not":
        return { kind: "not", operand: this.condition(expression.operand) };
      case "binary":
        return this.binary(expression);
      case "matches":
        return this.match(expression);
    }
  }

  private binary({ operator, left, right, span }: ExpressionOf<"binary">): Term {
    if (LOGICAL.includes(operator)) {
      return operation(operator, this.condition(left), this.condition(right), span);
    }
    if (!COMPARISONS.includes(operator)) {
      return operation(operator, this.number(left), this.number(right), span);
    }
    if (left.kind === "value") {
      const second = this.number(right);
      return operation(operator, this.number(left, second), second, span);
    }
    const first = EQUALITIES.includes(operator) ? this.term(left) : this.number(left);
    return operation(
      operator,
      first,
      isCondition(first) ? this.condition(right) : this.number(right, first),
      span,
    );
  }

  private match({ left, pattern, span }: ExpressionOf<"matches">): Term {
    const subject = this.number(left);
    if (!("text" in subject)) refuse(left.span, "'matches' needs a field, a port, a length or a cell");
    const field = valueField(subject.text, subject.width);
    return this.resolution.value(pattern, (text) => {
      const [, low, high] = /^(.*?)(?:\.\.|->)(.*)$/.exec(text) ?? [];
      if (low === undefined || high === undefined) {
        const { value, mask } = parseMaskedValue(text, field);
        return operation("==", operation("&", subject, number(mask), span), number(value), span);
      }
      const [least, most] = [parseValue(low, field), parseValue(high, field)];
      if (least > most) refuse(pattern.span, `the range ${text} is empty`);
      const above = operation(">=", subject, number(least), span);
      return operation("&&", above, operation("<=", subject, number(most), span), span);
    });
  }

  private headerTest(call: ExpressionOf<"call">): Reading {
    const { name, argument, unit } = call;
    if (name.text !== "valid" && name.text !== "checksum_ok") {
      const hint =
        didYouMean(name.text, ["valid", "checksum_ok"]) ??
        "there are valid(HEADER), checksum_ok(HEADER), before.NAME(INDEX) and after.NAME(INDEX)";
      refuse(name.span, `unknown function '${name.text}'`, hint);
    }
    if (argument.kind !== "name") refuse(argument.span, `'${name.text}' takes a header, such as 'in.IPv4'`);
    if (unit !== undefined) refuse(name.span, `only a counter has '.${unit}'`);
    const header = resolveHeader(argument, this.resolution.file);
    const text = printExpression(call);
    if (name.text === "valid") return { kind: "valid", header, text, width: 1 };
    const { protocol } = header.format;
    if (protocol === undefined || PROTOCOLS[protocol].checksum === undefined) {
      const hint = "IPv4, ICMP, TCP and UDP have one, as do the program's headers with their layout";
      refuse(argument.span, `no checksum of '${header.format.name}' is known`, hint);
    }
    return { kind: "checksum", header, text, width: 1 };
  }

  private cell(call: ExpressionOf<"call">): Reading {
    const { name, argument, unit } = call;
    const time = name.text.startsWith("before") ? "before" : "after";
    const own = partOf(name, time.length + 1);
    const { registers, counters } = this.resolution.file.schema.resources;
    const arrays = new NameIndex([...registers, ...counters], "register or counter");
    const spec = interpret(own, (text) => arrays.find(text));
    const isCounter = "extent" in spec;
    if (isCounter && unit === undefined) {
      refuse(own.span, `'${spec.name}' is a counter`, "add '.packets' or '.bytes' after its index");
    }
    if (!isCounter && unit !== undefined)
      refuse(own.span, `'${spec.name}' is a register, and has no '.${unit}'`);
    const extent = isCounter ? spec.extent : spec;
    if (!("size" in extent)) refuse(own.span, `'${spec.name}' is a direct counter, which has no indexes`);
    const { size } = extent;
    const index = this.number(argument);
    if (index.kind === "number" && index.value >= size) {
      refuse(argument.span, `index ${index.value} is out of range: the largest is ${size - 1}`);
    }
    return {
      kind: "cell",
      time,
      array: { kind: isCounter ? "counter" : "register", name: spec.name },
      size,
      index,
      part: unit === "bytes" ? "bytes" : "value",
      text: printExpression(call),
      width: isCounter ? COUNTER_WIDTH : spec.width,
    };
  }
}

/** Throws an `InputError` at the word that is wrong. */
export function resolveCondition(expression: Expression, resolution: Resolution): Term {
  return new TermResolver(resolution).condition(expression);
}

export function readsAnything(term: Term): boolean {
  return termsIn(term).some((one) => "text" in one);
}
