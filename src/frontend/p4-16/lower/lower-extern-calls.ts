import { refuse } from "../../../base/diagnostics.js";
import type * as ir from "../../../ir/expressions.js";
import type { Statement } from "../../../ir/statements.js";
import type { Type as IrType } from "../../../ir/types.js";
import type { ExpressionOf } from "../check/checked-expressions.js";
import { constant } from "./build.js";
import { elementsOf, evaluateObject, isPacket } from "./instantiate.js";
import { lowerSpecialized } from "./lower-expressions.js";
import type { CompileTimeObject, Scope } from "./scope.js";
import { bodyGiving, byIndex, inWrittenOrder, throughRoutine } from "./written-order.js";

/** The name of a method of `packet_in` or `packet_out`, or of an extern function. */
function builtInName({ target, method }: ExpressionOf<"externCall">): string | undefined {
  if (target === undefined) return method.name;
  return isPacket(target.type) ? `packet.${method.name}` : undefined;
}

function assertStatically(scope: Scope, node: ExpressionOf<"externCall">): void {
  const [check, message] = node.args.toSorted(byIndex).map(({ value }) => value);
  if (check === undefined || scope.constant(check) === 1n) return;
  refuse(node.span, `static_assert failed${message?.kind === "string" ? `: ${message.value}` : ""}`);
}

export function lowerExternCall(scope: Scope, node: ExpressionOf<"externCall">, type: IrType): ir.Expression {
  const { span } = node;
  switch (builtInName(node)) {
    case "packet.lookahead":
      return { kind: "lookahead", offset: 0, type, span };
    case "packet.length":
      return { kind: "packetLength", type, span };
    case "static_assert":
      assertStatically(scope, node);
      return constant(1n, type, span);
  }
  const { target } = node;
  const operands = node.args.map(({ parameter: { name, direction }, index, value }) => {
    return { name, direction, index, value: lowerSpecialized(scope, value) };
  });
  const callOn = (object: CompileTimeObject | undefined, given: Readonly<typeof operands>): ir.Expression => {
    const instance = object?.kind === "extern" ? object.instance() : undefined;
    const args = given.toSorted(byIndex).map(({ name, direction, value }) => ({ name, direction, value }));
    return { kind: "externCall", name: node.method.name, instance, args, type, span };
  };
  if (target?.kind !== "element" || target.index.kind === "constant") {
    const object = target && evaluateObject(scope, target);
    return inWrittenOrder(operands, (ordered) => callOn(object, ordered));
  }
  // An array of externs with an index that only the packet tells: each element gets a case of a switch.
  const selector = {
    name: "",
    direction: "in" as const,
    index: -1,
    value: lowerSpecialized(scope, target.index),
  };
  return throughRoutine([selector, ...operands], ([chosen = selector, ...passed]) => {
    const cases = elementsOf(scope, target.base).map((element, position) => ({
      labels: [BigInt(position)],
      body: bodyGiving(callOn(element, passed)),
    }));
    const otherwise = type.kind === "void" ? [] : bodyGiving({ kind: "default", type, span });
    return {
      kind: "function",
      body: [{ kind: "switch", value: chosen.value, cases, otherwise, span }],
      returns: type,
      span,
    };
  });
}

/** The statement for a call that the IR knows by itself, if this is one. */
export function lowerCoreStatement(scope: Scope, node: ExpressionOf<"externCall">): Statement | undefined {
  const name = builtInName(node);
  if (name !== "verify" && !name?.startsWith("packet.")) return undefined;
  const { span } = node;
  const args = node.args.toSorted(byIndex);
  const [first, second] = args.map(({ value }) => lowerSpecialized(scope, value));
  if (first === undefined) return undefined;
  switch (name) {
    case "packet.extract":
      return { kind: "extract", target: first, varbitWidth: second, span };
    case "packet.advance":
      return { kind: "advance", bits: first, span };
    case "packet.emit":
      return { kind: "emit", value: first, span };
    case "verify":
      return second && { kind: "verify", condition: first, error: second, span };
    default:
      return undefined;
  }
}
