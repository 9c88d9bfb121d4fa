import { errorAt, refuse } from "../../../base/diagnostics.js";
import { present } from "../../../base/invariant.js";
import { plural } from "../../../base/plural.js";
import type { Span } from "../../../base/source.js";
import { didYouMean } from "../../../base/suggest.js";
import type * as ast from "../syntax/ast.js";
import { checkAnnotations } from "./annotations.js";
import type { Block } from "./checked-statements.js";
import type { ParserState, SelectSet, ValueSet } from "./checked.js";
import { isCompileTime, requireCount } from "./compile-time.js";
import { attempt, attemptEach, checkDistinct, nested, type Context } from "./context.js";
import { describeType } from "./describe-type.js";
import { checkExpression } from "./expressions.js";
import { checkKeySets, partsOf, scalarTypesOf } from "./key-sets.js";
import { resolveWholeType } from "./resolve-type.js";
import { refuseDuplicate } from "./scope.js";
import { checkKey, splitKeys } from "./select-keys.js";
import { checkStatements } from "./statements.js";
import { sameType } from "./type-equality.js";
import { isOpen, isScalar } from "./type-rules.js";
import { componentsOf, representationOf, type Type } from "./types.js";

const FINAL_STATES = ["accept", "reject"];

function fieldsOf(type: Type): readonly Type[] {
  return type.kind === "struct" || type.kind === "tuple" ? componentsOf(type).flatMap(fieldsOf) : [type];
}

export function declareValueSet(context: Context, node: ast.ValueSetDeclaration): ValueSet {
  const { name, span } = node;
  const element = resolveWholeType(context, node.element);
  if (element.kind === "error" || !fieldsOf(element).every((field) => isScalar(field) || isOpen(field))) {
    refuse(node.element.span, `a value set cannot hold values of type ${describeType(element)}`);
  }
  const what = "a value set's size";
  const size = requireCount(checkExpression(context, node.size), what);
  const annotations = checkAnnotations(context, node.annotations);
  const valueSet: ValueSet = { kind: "valueSet", name, annotations, span, element, size };
  context.scope.declare(name, valueSet);
  return valueSet;
}

function valueSetNamedBy(context: Context, node: ast.KeySet): ValueSet | undefined {
  if (node.kind !== "value" || node.value.kind !== "name" || node.value.global) return undefined;
  const meaning = context.scope.find(node.value.name);
  return meaning?.kind === "valueSet" ? meaning : undefined;
}

function namesValueSet(context: Context, node: ast.KeySet): boolean {
  if (node.kind === "tuple") return node.elements.some((element) => namesValueSet(context, element));
  return valueSetNamedBy(context, node) !== undefined;
}

function checkMembership(valueSet: ValueSet, span: Span, types: readonly Type[]): SelectSet {
  const rowOf = (fields: readonly Type[]): Type => ({
    kind: "tuple",
    elements: fields.map(representationOf),
  });
  if (!sameType(rowOf(types.flatMap(scalarTypesOf)), rowOf(fieldsOf(valueSet.element)))) {
    refuse(span, `'${valueSet.name}' holds ${describeType(valueSet.element)}, which does not fit the keys`);
  }
  return { kind: "valueSet", valueSet, span };
}

function checkPlainSets(context: Context, node: ast.KeySet, types: readonly Type[]): SelectSet[] {
  const sets = checkKeySets(context, node, types);
  const bounds = sets.filter((set) => set.kind === "range").flatMap(partsOf);
  const varying = bounds.find((bound) => !isCompileTime(bound));
  if (varying)
    context.errorsIfUsed.push(errorAt(varying.span, "a range's bounds must be known at compile time"));
  return sets;
}

/** `types` are those of the keys that `node` stands for. */
function checkMatch(context: Context, node: ast.KeySet, types: readonly Type[]): SelectSet[] {
  const valueSet = valueSetNamedBy(context, node);
  if (valueSet) return [checkMembership(valueSet, node.span, types)];
  if (node.kind !== "tuple" || !namesValueSet(context, node)) return checkPlainSets(context, node, types);

  const { elements, span } = node;
  if (elements.length === 1) return checkMatch(context, present(elements[0]), types);
  const [first] = types;
  const keys = types.length === 1 && first?.kind === "tuple" ? first.elements : types;
  if (elements.length !== keys.length) {
    refuse(span, `this has ${plural(elements.length, "value")} for ${plural(keys.length, "key")}`);
  }
  return elements.flatMap((element, index) => checkMatch(context, element, [present(keys[index])]));
}

function checkTransition(
  context: Context,
  { transition, span }: ast.ParserState,
  names: readonly string[],
): Pick<ParserState, "keys" | "cases"> & { saves: Block } {
  const stateNamed = ({ text, span: at }: ast.Name): string => {
    if (!names.includes(text)) refuse(at, `this parser has no state '${text}'`, didYouMean(text, names));
    if (context.scope.own(text)) refuse(at, `the state '${text}' is hidden by a declaration in this state`);
    return text;
  };
  if (transition?.kind !== "select") {
    const next = transition ? stateNamed(transition.next) : "reject";
    return { saves: [], keys: [], cases: [{ match: [], next, span: transition?.span ?? span }] };
  }
  const keys = transition.keys.map((key) => checkKey(context, key));
  const cases = attemptEach(context, transition.cases, (node) => ({
    match: checkMatch(
      { ...context, place: "case" },
      node.keySet,
      keys.map((key) => key.type),
    ),
    next: stateNamed(node.next),
    span: node.span,
  }));
  return { ...splitKeys(keys), cases };
}

/** A state that is not in the list is final, or has had its error. */
function canFinish(states: readonly ParserState[]): boolean {
  const byName = new Map(states.map((state) => [state.name, state]));
  const reached = new Set(["start"]);
  for (const name of reached) {
    const cases = byName.get(name)?.cases ?? [];
    if (cases.length === 0) return true;
    for (const { next } of cases) reached.add(next);
  }
  return false;
}

export function checkStates(context: Context, parser: ast.ParserDeclaration): ParserState[] {
  const names = [...parser.states.map((state) => state.name), ...FINAL_STATES];
  checkDistinct(
    context,
    "the state",
    parser.states.map(({ name, span }) => ({ text: name, span })),
  );
  if (!names.includes("start")) {
    attempt(context, () => refuse(parser.span, `the parser '${parser.name}' has no state 'start'`));
  }
  const states = attemptEach(context, parser.states, (node) => {
    const { name, span } = node;
    if (FINAL_STATES.includes(name)) refuse(span, `the state '${name}' is built in, and cannot be declared`);
    const local = context.scope.own(name);
    if (local) refuseDuplicate(`'${name}'`, span, local.span);
    const inner = nested(context, { place: "state" });
    const annotations = checkAnnotations(context, node.annotations);
    const body = checkStatements(inner, node.statements);
    const { saves, keys, cases } = checkTransition(inner, node, names);
    return { name, annotations, span, body: [...body, ...saves], keys, cases };
  });
  if (!canFinish(states)) {
    context.errorsIfUsed.push(
      errorAt(parser.span, `the parser '${parser.name}' never reaches 'accept' or 'reject'`),
    );
  }
  return states;
}
