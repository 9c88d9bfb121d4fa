import { refuse } from "../../../base/diagnostics.js";
import type { Block, Statement } from "../../../ir/statements.js";
import { requireRange } from "../syntax/fold.js";
import type { Call, Primitive } from "./call.js";
import { elementOf, resolveHeader, resolveInstance, resolveStack, sizeOf } from "./references.js";
import type { Instance } from "./storage.js";

// The primitives that act on whole headers and stacks.

const MAX_SHIFT = 0xffff;

function setValidity(call: Call, kind: "setValid" | "setInvalid"): Block {
  return [{ kind, header: resolveHeader(call.scope, call.argument(0)).place, span: call.span }];
}

function copyHeader(call: Call): Block {
  const { scope, span } = call;
  const target = resolveInstance(scope, call.argument(0));
  const source = resolveInstance(scope, call.argument(1));
  if (
    target.kind !== source.kind ||
    target.declaration !== source.declaration ||
    sizeOf(target) !== sizeOf(source)
  ) {
    refuse(span, `'${source.name}' cannot be copied to '${target.name}', which has another type`);
  }
  return [{ kind: "assign", target: target.place, value: source.place, span }];
}

function countOf(call: Call, stack: Instance): number {
  if (!call.has(1)) return 1;
  const count = call.value(1);
  if (count.kind !== "literal" && count.kind !== "constant")
    refuse(count.span, "the count must be a constant");
  return Math.min(requireRange(count.value, 0, MAX_SHIFT, "the count", count.span), sizeOf(stack));
}

function shiftStack(call: Call, kind: "pushFront" | "popFront"): Block {
  const { span } = call;
  const stack = resolveStack(call.scope, call.argument(0));
  const count = countOf(call, stack);
  if (count === 0) return [];
  // Unlike in P4-16, the elements that are pushed are valid.
  const added = Array.from({ length: kind === "pushFront" ? count : 0 }, (_, index): Statement => ({
    kind: "setValid",
    header: elementOf(stack, index).place,
    span,
  }));
  return [{ kind, stack: stack.place, count, span }, ...added];
}

export function headerPrimitives(): Record<string, Primitive> {
  return {
    add_header: { roles: ["header"], lower: (call) => setValidity(call, "setValid") },
    remove_header: { roles: ["header"], lower: (call) => setValidity(call, "setInvalid") },
    copy_header: { roles: ["header", "header"], lower: copyHeader },
    push: {
      roles: ["header", "number"],
      lastIsOptional: true,
      lower: (call) => shiftStack(call, "pushFront"),
    },
    pop: { roles: ["header", "number"], lastIsOptional: true, lower: (call) => shiftStack(call, "popFront") },
  };
}
