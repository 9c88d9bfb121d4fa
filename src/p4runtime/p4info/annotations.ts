import { create } from "@bufbuild/protobuf";
import type { Annotation } from "../../ir/types.js";
import {
  ExpressionSchema,
  StructuredAnnotationSchema,
  type StructuredAnnotation,
} from "../generated/types_pb.js";

const TOKEN = /"(?:\\.|[^"\\])*"|\w+|&&&|\|[+-]\||[<>=!]=|&&|\|\||<<|\+\+|\.\.|\S/gs;

/** These show in P4Info as fields of their own. */
const ABSORBED = ["name", "id", "brief", "description"];

export function annotationNamed(annotations: readonly Annotation[], name: string): Annotation | undefined {
  return annotations.find((annotation) => annotation.name === name);
}

export function isHidden({ annotations }: { readonly annotations: readonly Annotation[] }): boolean {
  return annotationNamed(annotations, "hidden") !== undefined;
}

export function numberAnnotation(annotations: readonly Annotation[], name: string): number | undefined {
  const value = annotationNamed(annotations, name)?.values[0];
  return typeof value === "bigint" ? Number(value) : undefined;
}

export function stringAnnotation(annotations: readonly Annotation[], name: string): string | undefined {
  const value = annotationNamed(annotations, name)?.values[0];
  return typeof value === "string" ? value : undefined;
}

/** What the control plane calls a field. */
export function fieldName(field: {
  readonly name: string;
  readonly annotations: readonly Annotation[];
}): string {
  return stringAnnotation(field.annotations, "name")?.replace(/^\./, "") ?? field.name;
}

export function tokensOf(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

/** The pairs of all annotations of one name, from bodies like `name = "x", size = 4`, with strings unquoted. */
export function pairsOf(annotations: readonly Annotation[], wanted: string): Map<string, string> {
  const tokens = annotations.filter(({ name }) => name === wanted).flatMap(({ text }) => tokensOf(text));
  const pairs = new Map<string, string>();
  tokens.forEach((token, index) => {
    const [key, value] = [tokens[index - 1], tokens[index + 1]];
    if (token === "=" && key && value) pairs.set(key, value.replace(/^"(.*)"$/s, "$1"));
  });
  return pairs;
}

/** p4c puts one space between all the tokens of a body. */
function spell({ name, text }: Annotation): string {
  return text === "" ? `@${name}` : `@${name}(${tokensOf(text).join(" ")})`;
}

function structured({ name, values, structure }: Annotation): StructuredAnnotation {
  const expressions = values.map((value, index) => {
    if (typeof value === "string") return create(ExpressionSchema, { value: { case: "stringValue", value } });
    return structure?.isBoolean[index]
      ? create(ExpressionSchema, { value: { case: "boolValue", value: value !== 0n } })
      : create(ExpressionSchema, { value: { case: "int64Value", value: BigInt.asIntN(64, value) } });
  });
  const annotation = create(StructuredAnnotationSchema, { name });
  if (expressions.length === 0) return annotation;
  const kvPairs = structure?.keys?.map((key, index) => ({ key, value: expressions[index] }));
  return create(StructuredAnnotationSchema, {
    name,
    body: kvPairs
      ? { case: "kvPairList", value: { kvPairs } }
      : { case: "expressionList", value: { expressions } },
  });
}

/** The annotation fields that most messages of P4Info have. */
export function remarks(annotations: readonly Annotation[], omitted: readonly string[] = []) {
  const shown = annotations.filter(({ name }) => !ABSORBED.includes(name) && !omitted.includes(name));
  return {
    annotations: shown.filter(({ structure }) => structure === undefined).map(spell),
    structuredAnnotations: shown.filter(({ structure }) => structure !== undefined).map(structured),
  };
}

/** `remarks`, with the documentation. */
export function documented(annotations: readonly Annotation[], omitted: readonly string[] = []) {
  const brief = stringAnnotation(annotations, "brief");
  const description = stringAnnotation(annotations, "description");
  const doc = (brief ?? description) === undefined ? undefined : { brief, description };
  return { ...remarks(annotations, omitted), doc };
}
