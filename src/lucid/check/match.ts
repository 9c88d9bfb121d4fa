import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import { plural } from "../../base/plural.js";
import type { Case, Expr, Step, Test } from "../program.js";
import { fixedSize, freshSize } from "../sizes.js";
import type { Branch, OfKind, Pattern, Statement } from "../syntax/ast.js";
import { EVENT, intOf, type Type } from "../types.js";
import type { Context } from "./context.js";
import { checkExpression, checkName } from "./expressions.js";
import { checkBlock } from "./statements.js";
import { matchEvent } from "./events.js";
import { instantiate } from "./scope.js";
import { expectType } from "./unify.js";

const EVERY_BIT = -1n;

function checkPattern(context: Context, pattern: Pattern, subject: Expr): Test {
  const fits = (type: Type) => expectType({ at: pattern.at, type }, subject.type, "this pattern");
  switch (pattern.kind) {
    case "any":
      return pattern;
    case "number":
      fits(intOf(freshSize()));
      return { kind: "bits", value: pattern.value, mask: EVERY_BIT };
    case "bits":
      fits(intOf(fixedSize(pattern.width)));
      return pattern;
    case "constant": {
      const to = checkName(context, pattern.name);
      if (to.kind === "local") refuse(pattern.at, "a pattern can name a constant, but no local variable");
      fits(to.type);
      return { kind: "equal", to };
    }
    case "event": {
      fits(EVENT);
      const { name, parameters } = pattern;
      const { event, types } = matchEvent(context, name, parameters, instantiate);
      const slots = parameters.map(({ name }, index) =>
        context.declareLocal(name.text, present(types[index])),
      );
      return { kind: "event", event, slots };
    }
  }
}

function checkBranch(context: Context, { at, patterns, body }: Branch, subjects: readonly Expr[]): Case {
  const takesAll = patterns.length === 1 && patterns[0]?.kind === "any";
  if (!takesAll && patterns.length !== subjects.length) {
    refuse(
      at,
      `this branch has ${plural(patterns.length, "pattern")} for ${plural(subjects.length, "value")}`,
    );
  }
  const inner = context.nested();
  const tests = takesAll
    ? []
    : patterns.map((each, index) => checkPattern(inner, each, present(subjects[index])));
  return { tests, body: checkBlock(inner, body) };
}

export function checkMatch(context: Context, syntax: OfKind<Statement, "match">): Step {
  const subjects = syntax.subjects.map((subject) => checkExpression(context, subject));
  const cases = syntax.branches.map((branch) => checkBranch(context, branch, subjects));
  return { kind: "match", at: syntax.at, subjects, cases };
}
