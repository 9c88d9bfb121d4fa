import type { Expression as IrExpression } from "../../../ir/expressions.js";
import type { MatchKind } from "../../../ir/match.js";
import type * as ir from "../../../ir/program.js";
import { isRecord, widthOf, type Annotation, type Type } from "../../../ir/types.js";
import { findAnnotation } from "../check/annotations.js";
import type { Expression } from "../check/checked-expressions.js";
import type { ParserState, SelectSet, ValueSet } from "../check/checked.js";
import { checkSelectKey } from "../check/select-keys.js";
import { lowerExpression } from "./lower-expressions.js";
import { lowerBlock, withTemporaries } from "./lower-statements.js";
import { namedAs } from "./names.js";
import type { Scope } from "./scope.js";
import { knownMatchKind } from "./table-entries.js";

function valueSetFields(name: string, type: Type, annotations: readonly Annotation[]): ir.ValueSet["fields"] {
  if (isRecord(type)) {
    const prefix = name === "" ? "" : `${name}.`;
    return type.fields.flatMap((field) => valueSetFields(prefix + field.name, field.type, field.annotations));
  }
  const written = String(findAnnotation(annotations, "match")?.values[0] ?? "exact");
  const matchKind: MatchKind = knownMatchKind(written) ?? "ternary";
  return [{ name, width: widthOf(type), matchKind }];
}

export function lowerValueSet(scope: Scope, valueSet: ValueSet): ir.ValueSet {
  const { types, valueSets, isInUse } = scope.lowering;
  const element = types.lower(scope.resolve(valueSet.element), valueSet.span);
  const fields = valueSetFields(isRecord(element) ? "" : valueSet.name, element, []);
  const size = scope.count(valueSet.size, "a value set's size");
  return valueSets.add({ ...namedAs(scope.path, valueSet), fields, element, size }, isInUse);
}

function lowerKeySet(scope: Scope, set: SelectSet): ir.KeySet {
  const lower = (expression: Expression): IrExpression => lowerExpression(scope, expression);
  switch (set.kind) {
    case "value":
      return { kind: "value", value: lower(set.value) };
    case "mask":
      return { kind: "mask", value: lower(set.value), mask: lower(set.mask) };
    case "range":
      return { kind: "range", low: lower(set.low), high: lower(set.high) };
    case "any":
      return { kind: "any" };
    case "valueSet":
      return { kind: "valueSet", valueSet: scope.valueSets.get(set.valueSet, set.span)() };
  }
}

function lowerTransition(scope: Scope, state: ParserState): Pick<ir.ParserState, "keys" | "cases"> {
  for (const key of state.keys) checkSelectKey(scope.specialize(key));
  const keys = state.keys.map((key) => lowerExpression(scope, key));
  const cases = state.cases.map(({ match, next, span }) => {
    return { match: match.map((set) => lowerKeySet(scope, set)), next, span };
  });
  return { keys, cases };
}

export function lowerStates(scope: Scope, states: readonly ParserState[]): ir.ParserState[] {
  const lowered = states.map((state) => {
    const body = lowerBlock(scope, state.body);
    const [declarations, transition] = withTemporaries(scope, () => lowerTransition(scope, state));
    return { name: state.name, body: [...body, ...declarations], ...transition, span: state.span };
  });
  return lowered.sort((a, b) => Number(b.name === "start") - Number(a.name === "start"));
}
