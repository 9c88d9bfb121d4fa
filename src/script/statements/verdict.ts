import type { Family, Located } from "../syntax.js";

/** These change how their whole test is judged, wherever they stand. */
export type VerdictStatement = Located<{ kind: "ignoreOutputs" }>;

export const VERDICT: Family<VerdictStatement> = {
  ignoreOutputs: {
    keywords: { ignore_outputs: (_, span) => ({ kind: "ignoreOutputs", span }) },
    print: () => ["ignore_outputs"],
    resolve: (statement, { steps }) => void steps.push(statement),
  },
};
