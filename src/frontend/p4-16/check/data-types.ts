import { refuse } from "../../../base/diagnostics.js";
import type * as ast from "../syntax/ast.js";
import { checkAnnotations } from "./annotations.js";
import { fit } from "./arithmetic.js";
import { integerConstant, requireInteger } from "./compile-time.js";
import { attempt, attemptEach, checkDistinct, nested, type Context } from "./context.js";
import { convert } from "./conversions.js";
import { describeType } from "./describe-type.js";
import { checkExpression } from "./expressions.js";
import { constant } from "./fold.js";
import { declareTypeParameters, resolveType, resolveWholeType } from "./resolve-type.js";
import { checkNesting } from "./type-rules.js";
import { checkTypeSize } from "./type-size.js";
import { MATCH_KIND, UNKNOWN, type BitsType, type Field, type Type } from "./types.js";

function checkField(context: Context, container: Type["kind"], node: ast.Field): Field {
  const type = attempt(context, () => {
    const resolved = resolveWholeType(context, node.type);
    checkNesting(container, resolved, node.type.span);
    return resolved;
  });
  const annotations = checkAnnotations(context, node.annotations);
  return { name: node.name, type: type ?? UNKNOWN, annotations, span: node.span };
}

/** `@length` gives a varbit field's size in terms of the fields before it. */
function checkLengths(context: Context, nodes: readonly ast.Field[], fields: readonly Field[]): void {
  const inner = nested(context);
  fields.forEach((field, index) => {
    const length = nodes[index]?.annotations.find(({ name }) => name === "length")?.expressions?.[0];
    if (length) attempt(context, () => requireInteger(checkExpression(inner, length), "a length"));
    inner.scope.replace(field.name, { ...field, kind: "variable" });
  });
}

export function declareRecord(context: Context, node: ast.RecordDeclaration): void {
  const { kind, name, span } = node;
  context.scope.declare(name, { kind: "unfinished", span });
  const inner = nested(context);
  const typeParameters = declareTypeParameters(inner, node.typeParameters);
  checkDistinct(
    context,
    "the field",
    node.fields.map((field) => ({ text: field.name, span: field.span })),
  );
  const fields = node.fields.map((field) => checkField(inner, kind, field));
  checkLengths(inner, node.fields, fields);
  const declaration = { name, typeParameters, annotations: checkAnnotations(context, node.annotations) };
  const type: Type = { kind, declaration, typeArguments: typeParameters, fields };
  checkTypeSize(type, span);
  context.scope.declare(name, { kind: "type", type, isGeneric: typeParameters.length > 0, span });
}

function checkMemberValue(context: Context, node: ast.Expression, underlying: BitsType): bigint {
  const written = checkExpression(context, node);
  const value = integerConstant(written, "an enum member's value");
  if (fit(value, underlying) !== value)
    refuse(node.span, `${value} does not fit in ${describeType(underlying)}`);
  convert(context, written, underlying);
  return value;
}

export function declareEnum(context: Context, node: ast.EnumDeclaration): void {
  const { name, span } = node;
  checkAnnotations(context, node.annotations);
  const underlying = node.underlying && resolveType(context, node.underlying);
  if (underlying && underlying.kind !== "bits") {
    refuse(node.underlying?.span, `an enum's type must be bit<W> or int<W>, not ${describeType(underlying)}`);
  }
  checkDistinct(
    context,
    "the member",
    node.members.map((member) => member.name),
  );
  const members = new Map<string, bigint>();
  // A member's value may name the members before it.
  const inner = nested(context);
  for (const { name: member, value: written } of node.members) {
    const value =
      written && underlying && attempt(context, () => checkMemberValue(inner, written, underlying));
    members.set(member.text, value ?? BigInt(members.size));
    if (value === undefined || !underlying) continue;
    inner.scope.replace(member.text, { kind: "constant", value: constant(value, underlying, span), span });
  }
  context.scope.declare(name, {
    kind: "type",
    type: { kind: "enum", name, members, underlying },
    isGeneric: false,
    span,
  });
}

export function declareMembers(context: Context, node: ast.MemberListDeclaration): void {
  const { errorMembers, scope } = context;
  attemptEach(context, node.members, ({ text, span }) => {
    if (node.kind === "matchKind") {
      scope.matchKinds.declare(text, {
        kind: "constant",
        value: { kind: "string", value: text, type: MATCH_KIND, span },
        span,
      });
    } else if (errorMembers.has(text)) {
      refuse(span, `the error '${text}' is declared twice`);
    } else {
      errorMembers.set(text, BigInt(errorMembers.size));
    }
  });
}

export function declareAlias(context: Context, node: ast.AliasDeclaration): void {
  const { name, span } = node;
  const annotations = checkAnnotations(context, node.annotations);
  const underlying = resolveWholeType(context, node.type);
  if (underlying.kind === "void") refuse(node.type.span, "void cannot be given another name");
  if (node.kind === "newType" && !["bits", "bool", "newType"].includes(underlying.kind)) {
    refuse(node.type.span, `'type' cannot be applied to ${describeType(underlying)}`, "use 'typedef'");
  }
  const type: Type =
    node.kind === "typedef" ? underlying : { kind: "newType", name, underlying, annotations };
  context.scope.declare(name, { kind: "type", type, isGeneric: false, span });
}
