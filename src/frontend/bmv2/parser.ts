import type { Expression } from "../../ir/expressions.js";
import type { ParserState } from "../../ir/program.js";
import type { Block, Statement } from "../../ir/statements.js";
import { bits, widthOf } from "../../ir/types.js";
import { constant, elementType } from "../shared/build.js";
import { lowerCondition, lowerInteger, lowerOperand, unionMember } from "./expressions.js";
import type { HeaderType } from "./header-types.js";
import { exactly, literal } from "./integers.js";
import type { Operand } from "./operand-schema.js";
import { lowerPrimitive } from "./primitives.js";
import { byName, type At } from "./registry.js";
import type { JsonParser, JsonState } from "./schema.js";
import { blaming, fail, scopeAt, type Context, type Scope } from "./scope.js";
import { lowerTransitions } from "./transitions.js";
import { store } from "./values.js";

type JsonOperation = JsonState["parser_ops"][number];

export function requireWholeBytes(context: Context, { name, ir }: HeaderType, at: At): void {
  const width = widthOf(ir);
  if (width % 8 !== 0) fail(context, at, `'${name}' has ${width} bits, which is no whole number of bytes`);
}

function extractedHeader(scope: Scope, operand: Operand): Expression {
  const { storage, span } = scope;
  const at: At = [operand, "value"];
  const nextIn = (base: Expression): Expression => ({ kind: "next", base, type: elementType(base), span });
  switch (operand.type) {
    case "regular":
      return storage.place("header", operand.value, at, span);
    case "stack":
      return nextIn(storage.place("header_stack", operand.value, at, span));
    case "union_stack": {
      const union = nextIn(storage.place("header_union_stack", operand.value[0], at, span));
      return unionMember(scope, union, operand.value[1], at);
    }
    default:
      return fail(scope, [operand, "type"], "the type must be 'regular', 'stack' or 'union_stack'");
  }
}

/** The fields before the variable-length one, read from the packet before the header is extracted. */
function leadingFields({ fields }: HeaderType, { span }: Scope): Expression[] {
  const leading: Expression[] = [];
  let offset = 0;
  for (const { type } of fields) {
    if (type.kind === "varbit") break;
    leading.push({ kind: "lookahead", offset, type, span });
    offset += type.width;
  }
  return leading;
}

function extract(scope: Scope, operand: Operand, length?: Operand): Statement {
  const { span } = scope;
  const target = extractedHeader(scope, operand);
  const type = scope.storage.typeOf(target);
  requireWholeBytes(scope, type, [operand, "value"]);
  if (type.fields.every((field) => field.type.kind === "bits")) {
    if (length) fail(scope, [operand, "value"], `'${type.name}' has no variable-length field`);
    return { kind: "extract", target, span };
  }
  const written =
    length ??
    type.length ??
    fail(scope, [operand, "value"], `'${type.name}' has no 'length_exp'`, "use 'extract_VL'");
  const locals = length ? undefined : leadingFields(type, scope);
  return { kind: "extract", target, varbitWidth: exactly(lowerInteger({ ...scope, locals }, written)), span };
}

function verify(scope: Scope, test: Operand, error: Operand | number, json: JsonOperation): Statement {
  const { errors, span } = scope;
  const code = typeof error === "number" ? literal(BigInt(error), span) : lowerInteger(scope, error);
  if (code.constant !== undefined) errors.names.get(Number(code.constant), [json.parameters, 1]);
  return { kind: "verify", condition: lowerCondition(scope, test), error: errors.errorOf(code), span };
}

function lowerOperation(scope: Scope, json: JsonOperation): Block {
  const { span } = scope;
  switch (json.op) {
    case "extract":
      return [extract(scope, json.parameters[0])];
    case "extract_VL":
      return [extract(scope, json.parameters[0], json.parameters[1])];
    case "set": {
      const [target, source] = json.parameters;
      return [store(scope, lowerOperand(scope, target), lowerInteger(scope, source), [target])];
    }
    case "verify":
      return [verify(scope, json.parameters[0], json.parameters[1], json)];
    case "shift":
      return [{ kind: "advance", bits: constant(8n * BigInt(json.parameters[0]), bits(35), span), span }];
    case "advance":
      return [{ kind: "advance", bits: exactly(lowerInteger(scope, json.parameters[0])), span }];
    case "primitive": {
      const [primitive] = json.parameters;
      return lowerPrimitive(primitive.source_info ? scopeAt(scope, primitive) : scope, primitive);
    }
  }
}

/** In JSON these are names like any other, but in the IR they end the parser. */
function labelOf({ name }: JsonState): string {
  return /^(accept|reject)'*$/.test(name) ? `${name}'` : name;
}

/** The start state comes first. */
export function lowerStates(context: Context, parser: JsonParser): ParserState[] {
  const states = byName(context.positions, "parse state", parser.parse_states);
  const start = states.get(parser.init_state, [parser, "init_state"]);
  return [start, ...parser.parse_states.filter((state) => state !== start)].map((state) => {
    const scope = { ...scopeAt(context, state), inParser: true };
    const body = state.parser_ops.flatMap((json) =>
      blaming(scope, json, () => lowerOperation(json.source_info ? scopeAt(scope, json) : scope, json)),
    );
    const transitions = lowerTransitions(scope, state, (json) =>
      typeof json.next_state === "string"
        ? labelOf(states.get(json.next_state, [json, "next_state"]))
        : "accept",
    );
    return { name: labelOf(state), body, ...transitions, span: scope.span };
  });
}
