import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type { Expression } from "../../../ir/expressions.js";
import type { Block, Statement } from "../../../ir/statements.js";
import type { EnumType } from "../../../ir/types.js";
import type * as ast from "../syntax/ast.js";
import { callExtern, when } from "../../shared/build.js";
import { callControl, type Controls } from "./controls.js";
import { isNonZero, lowerValue, store } from "./expressions.js";
import type { Names } from "./names.js";
import { resolveTarget } from "./references.js";
import type { Scope } from "./scope.js";

// A parser exception stops the parser with an error, and its handler runs in place of the ingress control.

export const HEADER_TOO_SHORT = "p4_pe_header_too_short";
const CHECKSUM = "p4_pe_checksum";
const DEFAULT = "p4_pe_default";

/** The errors that the engine raises, in the order of core.p4, each with the exception that it is. */
const CORE_ERRORS = new Map([
  ["PacketTooShort", "p4_pe_out_of_packet"],
  ["NoMatch", "p4_pe_unhandled_select"],
  ["StackOutOfBounds", "p4_pe_index_out_of_bounds"],
  ["HeaderTooShort", "p4_pe_header_too_long"],
  ["ParserTimeout", DEFAULT],
  ["ParserInvalidArgument", DEFAULT],
]);

/** The exceptions that the parser's own code raises. Each is an error of its own. */
function raisedExceptions(names: Names): string[] {
  const destinations = names
    .all("parser function")
    .flatMap(({ cases }) => cases.map(({ destination }) => destination));
  const raised = destinations.filter(({ kind }) => kind === "exception").map(({ name }) => name.text);
  if (names.find("parser exception", HEADER_TOO_SHORT)) raised.push(HEADER_TOO_SHORT);
  return [...new Set(raised)];
}

export function errorType(names: Names): EnumType {
  return {
    kind: "enum",
    name: "error",
    members: ["NoError", ...CORE_ERRORS.keys(), ...raisedExceptions(names)],
  };
}

/** Raises an exception unless the condition holds. */
export function raiseUnless(
  { names, errors, problems }: Scope,
  condition: Expression,
  name: ast.Name,
): Statement {
  const { text, span } = name;
  const standard = [...CORE_ERRORS.values(), CHECKSUM, HEADER_TOO_SHORT];
  if (!standard.includes(text) && !names.find("parser exception", text)) {
    problems.warn(
      span,
      `there is no handler for '${text}'`,
      names.hintFor(text, ["parser exception"], standard),
    );
  }
  const error: Expression = {
    kind: "constant",
    value: BigInt(errors.members.lastIndexOf(text)),
    type: errors,
    span,
  };
  return { kind: "verify", condition, error, span };
}

export function lowerSet(
  scope: Scope,
  { target, value, span }: ast.ParserStatement & { kind: "set" },
): Statement {
  const field = resolveTarget(scope, target);
  return store(field, lowerValue(scope, value, field.type.width), span);
}

function drop(span: Span): Statement {
  return callExtern("mark_to_drop", {}, span);
}

function lowerHandler(
  scope: Scope,
  controls: Controls,
  { name, body, control }: ast.ExceptionHandler,
): Block {
  const statements = scope.problems.each(body, (statement) => {
    if (statement.kind === "extract") refuse(statement.span, "an exception handler cannot extract");
    return [lowerSet(scope, statement)];
  });
  if (control === undefined) return [drop(name.span)];
  return [...statements, callControl(controls.get(scope.names.get("control", control)), control.span)];
}

/** Puts the handlers before the ingress code. As in BMv2, a fault of the packet that has none is let in. */
export function withHandlers(
  scope: Scope,
  controls: Controls,
  ingress: Block,
  verifiesChecksums: boolean,
): Block {
  const { names, problems, storage } = scope;
  const { span } = names.all("parser exception")[0]?.name ?? storage.standard;
  const handlers = new Map(
    problems.each(names.all("parser exception"), (handler) => [
      [handler.name.text, lowerHandler(scope, controls, handler)] as const,
    ]),
  );
  const handlerOf = (exception: string) => handlers.get(exception) ?? handlers.get(DEFAULT);
  const byError = [
    undefined,
    ...[...CORE_ERRORS.values()].map(handlerOf),
    ...raisedExceptions(names).map((exception) => handlerOf(exception) ?? [drop(span)]),
  ];
  const cases = [...new Set(byError)].flatMap((body) => {
    const labels = byError.flatMap((handler, error) => (handler === body ? [BigInt(error)] : []));
    return body ? [{ labels, body }] : [];
  });
  const ofChecksum = verifiesChecksums ? handlerOf(CHECKSUM) : undefined;
  const checksumFailed = isNonZero(storage.standardField("checksum_error", span));
  const otherwise = ofChecksum ? [when(checksumFailed, ofChecksum, ingress)] : ingress;
  if (cases.length === 0) return otherwise;
  return [{ kind: "switch", value: storage.standardField("parser_error", span), cases, otherwise, span }];
}
