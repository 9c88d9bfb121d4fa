import { refuse } from "../../../base/diagnostics.js";
import type * as ast from "../syntax/ast.js";
import { bindCall, type CallSite } from "./arguments.js";
import { checkBuiltInMethod, checkSizeMethod, isSizeMethod, requireArguments } from "./built-in-methods.js";
import type { Expression } from "./checked-expressions.js";
import { PLACE_NAMES, type Context, type Place } from "./context.js";
import { checkCoreCall } from "./core-library.js";
import { checkExpression, typeNamedBy } from "./expressions.js";
import { checkConstruction } from "./instances.js";
import { refuseMember } from "./members.js";
import { chooseOverload } from "./overloads.js";
import { resolveConstructed, resolveType } from "./resolve-type.js";
import { bindingsOf } from "./substitution.js";
import { roleOf } from "./type-equality.js";
import { checkTypeArgument } from "./type-rules.js";
import { OMITTED, VOID, type ObjectType, type Type } from "./types.js";

type Call = ast.ExpressionOf<"call">;

/** What a call site says, before the callee is known. */
type Site = Pick<CallSite, "typeArguments" | "args" | "expected" | "span">;

function requirePlace(context: Context, site: Site, what: string, places: readonly Place[]): void {
  if (!places.includes(context.place)) refuse(site.span, `${what} ${PLACE_NAMES[context.place]}`);
}

function callByName(context: Context, node: ast.ExpressionOf<"name">, site: Site): Expression {
  const { args: written, span } = site;
  const meaning = context.scope.resolve(node.name, node.global, node.span);
  if (meaning.kind === "action") {
    requirePlace(context, site, "an action cannot be called", ["apply", "action"]);
    const { args, bindings } = bindCall(context, { ...site, callee: meaning, kind: "action" });
    return { kind: "call", callee: meaning, bindings, args, type: VOID, span };
  }
  if (meaning.kind !== "functions") {
    const isApplied = meaning.kind === "table" || meaning.kind === "instance";
    refuse(
      node.span,
      `'${node.name}' cannot be called`,
      isApplied ? `did you mean '${node.name}.apply'?` : undefined,
    );
  }
  if (context.place === "case") refuse(span, `a function cannot be called ${PLACE_NAMES.case}`);
  const callee = chooseOverload(meaning.overloads, written, span);
  const { args, bindings, returns: type } = bindCall(context, { ...site, callee, kind: "other" });
  if (callee.kind === "function") return { kind: "call", callee, bindings, args, type, span };
  return checkCoreCall(context, { kind: "externCall", method: callee, bindings, args, type, span });
}

function callObject(
  context: Context,
  target: Expression,
  object: ObjectType,
  member: ast.Name,
  site: Site,
): Expression {
  const { declaration } = object;
  const { span } = site;
  const outer = bindingsOf(object);
  if (declaration.kind === "extern") {
    const overloads = declaration.methods.filter((method) => method.name === member.text);
    if (overloads.length === 0)
      refuseMember(
        object,
        "method",
        member,
        declaration.methods.map(({ name }) => name),
      );
    if (context.place === "case") refuse(span, `a method cannot be called ${PLACE_NAMES.case}`);
    const method = chooseOverload(overloads, site.args, span);
    const {
      args,
      bindings,
      returns: type,
    } = bindCall(context, { ...site, callee: method, kind: "other", outer });
    return checkCoreCall(context, { kind: "externCall", method, target, bindings, args, type, span });
  }
  const role = roleOf(object);
  if (role === "package") refuseMember(object, "method", member, []);
  if (member.text !== "apply") refuseMember(object, "method", member, ["apply"]);
  requirePlace(context, site, `a ${role} cannot be applied`, [role === "parser" ? "state" : "apply"]);
  const callee = { ...declaration, typeParameters: [], returns: VOID };
  const { args } = bindCall(context, { ...site, callee, kind: "other", outer });
  return { kind: "apply", target, args, type: VOID, span };
}

/** For `C.apply(...)` of a generic `C` with no type arguments, takes them from the arguments. */
function inferApplied(context: Context, type: Type, site: Site): Type {
  if (type.kind !== "object" || type.declaration.kind === "extern" || !type.typeArguments.includes(OMITTED))
    return type;
  const callee = {
    ...type.declaration,
    returns: { ...type, typeArguments: type.declaration.typeParameters },
  };
  const silent = { ...context, diagnostics: [] };
  return bindCall(silent, { ...site, typeArguments: type.typeArguments, callee, kind: "other" }).returns;
}

function callOnType(
  context: Context,
  call: Call,
  node: ast.TypeRef,
  member: ast.Name,
  site: Site,
): Expression {
  const type = resolveType(context, node, member.text === "apply");
  if (isSizeMethod(member.text)) return checkSizeMethod(call, member.text, type);
  const role = roleOf(type);
  if (role === "extern") refuse(node.span, "a method is called on an instance of an extern, not on its type");
  if (role !== "parser" && role !== "control") refuseMember(type, "method", member, []);
  const target = checkConstruction(context, inferApplied(context, type, site), [], node.span);
  return callObject(context, target, target.type as ObjectType, member, site);
}

export function checkCall(context: Context, call: Call, expected: Type | undefined): Expression {
  const { callee, args, span } = call;
  const constructed = typeNamedBy(context, callee);
  if (constructed?.kind === "named") {
    const type = resolveConstructed(context, { ...constructed, typeArguments: call.typeArguments }, args);
    return checkConstruction(context, type, args, span, expected);
  }
  const typeArguments = call.typeArguments?.map((node) => resolveType(context, node));
  for (const argument of typeArguments ?? []) checkTypeArgument(argument, span);
  const site = { typeArguments, args, expected, span };
  if (callee.kind === "name") return callByName(context, callee, site);
  if (callee.kind === "typeMember") return callOnType(context, call, callee.type, callee.member, site);
  if (callee.kind !== "member") return refuse(callee.span, "this cannot be called");
  const { member } = callee;
  const owner = typeNamedBy(context, callee.base);
  if (owner) return callOnType(context, call, owner, member, site);
  const base = checkExpression(
    isSizeMethod(member.text) ? { ...context, isUnevaluated: true } : context,
    callee.base,
  );
  if (base.type.kind === "object") return callObject(context, base, base.type, member, site);
  if (base.type.kind !== "table") return checkBuiltInMethod(context, call, base, member);
  if (member.text !== "apply") refuseMember(base.type, "method", member, ["apply"]);
  requireArguments(call, "apply", 0);
  requirePlace(context, site, "a table cannot be applied", ["apply", "control", "key"]);
  const { table } = base.type;
  return { kind: "tableApply", table, type: { kind: "tableResult", table }, span };
}
