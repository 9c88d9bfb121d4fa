import { refuse } from "../../../base/diagnostics.js";
import type { Annotation } from "../../../ir/types.js";
import type * as ast from "../syntax/ast.js";
import type { Expression } from "./checked-expressions.js";
import { attempt, attemptEach, checkDistinct, type Context } from "./context.js";
import { checkExpression } from "./expressions.js";
import type { Type } from "./types.js";

interface BodyRule {
  readonly kinds: readonly Type["kind"][];
  readonly wanted: string;
}

const ONE_STRING: BodyRule = { kinds: ["string"], wanted: "one string" };
const ONE_NUMBER: BodyRule = { kinds: ["int", "bits", "enum"], wanted: "one constant number" };

const BODY_RULES = new Map<string, BodyRule>([
  ["name", ONE_STRING],
  ["deprecated", ONE_STRING],
  ["noWarn", ONE_STRING],

  ["priority", ONE_NUMBER],
  ["match", { kinds: ["matchKind"], wanted: "one match kind" }],
]);

const WITHOUT_BODY = new Set([
  ...["tableonly", "defaultonly", "hidden", "atomic", "optional", "pure", "noSideEffects"],
  ...["likely", "unlikely", "unroll", "nounroll", "disable_optimization"],
]);

function valueOf(expression: Expression | undefined): bigint | string | undefined {
  return expression?.kind === "constant" || expression?.kind === "string" ? expression.value : undefined;
}

function structuredBody(context: Context, node: ast.Annotation): Pick<Annotation, "values" | "structure"> {
  checkDistinct(context, "the key", node.pairs?.map((pair) => pair.name) ?? []);
  const isBoolean: boolean[] = [];
  const values = (node.expressions ?? node.pairs?.map((pair) => pair.value) ?? []).map((written) => {
    const expression = checkExpression(context, written);
    const value = valueOf(expression);
    if (value === undefined || !["int", "bool", "string"].includes(expression.type.kind)) {
      refuse(
        written.span,
        "a structured annotation holds only constant strings, booleans and numbers without a width",
      );
    }
    isBoolean.push(expression.type.kind === "bool");
    return value;
  });
  return { values, structure: { keys: node.pairs?.map((pair) => pair.name.text), isBoolean } };
}

/** Tools' own words, as in `@format(MAC_ADDRESS)`, are common, and an error that is thrown away costs much. */
function startsWithUnknownName(context: Context, written: ast.Expression): boolean {
  if (written.kind === "member") return startsWithUnknownName(context, written.base);
  return written.kind === "name" && context.scope.find(written.name) === undefined;
}

function unstructuredValues(context: Context, node: ast.Annotation): (bigint | string)[] {
  const { name, expressions = [], span } = node;
  if (WITHOUT_BODY.has(name) && node.text.trim() !== "") refuse(span, `'@${name}' takes no arguments`);
  const rule = BODY_RULES.get(name);
  if (rule) {
    const [only] = expressions.length === 1 ? expressions : [];
    const expression = only && checkExpression(context, only);
    const value = expression && rule.kinds.includes(expression.type.kind) ? valueOf(expression) : undefined;
    return value === undefined ? refuse(span, `'@${name}' takes ${rule.wanted}`) : [value];
  }
  // Other bodies mean whatever their tools say, so one that is no list of constants is no error.
  if (expressions.some((written) => startsWithUnknownName(context, written))) return [];
  const silent = { ...context, diagnostics: [] };
  const values = expressions.map((written) =>
    valueOf(attempt(silent, () => checkExpression(silent, written))),
  );
  return values.every((value) => value !== undefined) ? values : [];
}

export function checkAnnotations(context: Context, nodes: readonly ast.Annotation[]): Annotation[] {
  return attemptEach(context, nodes, (node) => {
    const { name, text, structured, span } = node;
    const first = nodes.find((other) => other.name === name);
    if (first !== node && (structured || first?.structured)) {
      refuse(span, `the structured annotation '@${name}' cannot share its name with another`);
    }
    if (name === "pkginfo" && !node.pairs?.length) refuse(span, "'@pkginfo' takes a list of 'name = value'");
    if (structured) return { name, text, ...structuredBody(context, node), span };
    return { name, text, values: unstructuredValues(context, node), span };
  });
}

export function findAnnotation(annotations: readonly Annotation[], name: string): Annotation | undefined {
  return annotations.find((annotation) => annotation.name === name);
}

/** What `@name` says, with any leading dot. */
export function annotatedName(annotations: readonly Annotation[]): string | undefined {
  const value = findAnnotation(annotations, "name")?.values[0];
  return typeof value === "string" ? value : undefined;
}
