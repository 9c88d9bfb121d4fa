import { refuse } from "../../base/diagnostics.js";
import { formatLocation, locationOf, type Span } from "../../base/source.js";
import { printExpression, readExpression, type Expression } from "../properties/expression.js";
import { isOfOutput, termsOf } from "../properties/property.js";
import { readsAnything, resolveCondition } from "../properties/resolve.js";
import type { Resolution } from "../resolution.js";
import { unquoted, type Scanner } from "../scanner.js";
import type { Family, Located, Word } from "../syntax.js";

type PropertySyntax = Located<{
  kind: "property";
  name: Word;
  condition?: Expression;
  conclusion: Expression;
}>;

/** These hold for their whole test, wherever they stand. */
export type PropertyStatement = PropertySyntax | Located<{ kind: "ignoreUnapplied" }>;

const NAME = /"[^"\n]*[^"\s][^"\n]*"/y;
const WHEN = /when\b/iy;
const THEN = /then\b/iy;

function parseProperty(scanner: Scanner, span: Span): PropertySyntax {
  const name = unquoted(scanner.expectOnLine(NAME, "the property's name in double quotes"));
  const condition = scanner.accept(WHEN) && readExpression(scanner);
  scanner.expect(THEN, condition === undefined ? "'when' or 'then'" : "an operator or 'then'");
  return { kind: "property", name, condition, conclusion: readExpression(scanner), span };
}

function resolveProperty(statement: PropertySyntax, resolution: Resolution): void {
  const { name, span } = statement;
  if (resolution.file.network) refuse(span, "a property speaks of one switch, and this file is a network");
  const namesake = resolution.properties.get(name.text);
  if (namesake !== undefined) {
    const hint = `${formatLocation(locationOf(namesake))} has it`;
    refuse(name.span, `there is a property "${name.text}" already`, hint);
  }
  resolution.properties.set(name.text, span);

  const condition = statement.condition && resolveCondition(statement.condition, resolution);
  const conclusion = resolveCondition(statement.conclusion, resolution);
  if (!readsAnything(conclusion)) {
    refuse(statement.conclusion.span, "this says nothing of the packets or of the switch");
  }
  resolution.steps.push({
    kind: "property",
    name: name.text,
    condition,
    conclusion,
    claim: printExpression(statement.conclusion),
    readsOutput: termsOf({ condition, conclusion }).some(isOfOutput),
    isShared: !resolution.isTest,
    span,
  });
}

export const PROPERTIES: Family<PropertyStatement> = {
  property: {
    keywords: { property: parseProperty },
    print: ({ name, condition, conclusion }) => [
      "property",
      `"${name.text}"`,
      condition && `when ${printExpression(condition)}`,
      `then ${printExpression(conclusion)}`,
    ],
    resolve: resolveProperty,
  },
  ignoreUnapplied: {
    keywords: { ignore_unapplied: (_, span) => ({ kind: "ignoreUnapplied", span }) },
    print: () => ["ignore_unapplied"],
    resolve: (statement, { steps }) => void steps.push(statement),
  },
};
