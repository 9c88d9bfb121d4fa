import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import type { Scanner } from "../scanner.js";
import type { Family, Located } from "../syntax.js";
import type { StepOf } from "../test-case.js";

/** These change how their whole test is judged, wherever they stand. */
export type VerdictStatement = Located<{ kind: "ignoreOutputs" }> | StepOf<"forbid">;

const HAZARD = /(?:undefined|out_of_range)\b/iy;

function parseForbid(scanner: Scanner, span: Span): VerdictStatement {
  const { text } = scanner.expectOnLine(HAZARD, "'undefined' or 'out_of_range'");
  return { kind: "forbid", hazard: text.toLowerCase() === "undefined" ? "undefined" : "outOfRange", span };
}

export const VERDICT: Family<VerdictStatement> = {
  ignoreOutputs: {
    keywords: { ignore_outputs: (_, span) => ({ kind: "ignoreOutputs", span }) },
    print: () => ["ignore_outputs"],
    resolve: (statement, { steps }) => void steps.push(statement),
  },
  forbid: {
    keywords: { forbid: parseForbid },
    print: ({ hazard }) => ["forbid", hazard === "undefined" ? "undefined" : "out_of_range"],
    resolve(statement, { steps, file }) {
      if (file.network)
        refuse(statement.span, "'forbid' judges one switch, not a network", "run with --strict");
      steps.push(statement);
    },
  },
};
