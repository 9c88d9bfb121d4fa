import type { Span } from "../../base/source.js";
import { parseDuration, printDuration } from "../duration.js";
import { interpret } from "../problems.js";
import type { Scanner } from "../scanner.js";
import type { Family, Located } from "../syntax.js";

export type TimeStatement = Located<{ kind: "wait" } | { kind: "advance"; microseconds: number }>;

const DURATION = /[^\s#]+(?:[ \t]+[a-z]+)?/iy;

function parseAdvance(scanner: Scanner, span: Span): TimeStatement {
  const duration = scanner.expectOnLine(DURATION, "a duration, such as 500ms");
  return { kind: "advance", microseconds: interpret(duration, parseDuration), span };
}

export const TIME: Family<TimeStatement> = {
  wait: {
    keywords: { wait: (_, span) => ({ kind: "wait", span }) },
    print: () => ["wait"],
    resolve: (statement, { steps }) => void steps.push(statement),
  },
  advance: {
    keywords: { advance: parseAdvance },
    print: ({ microseconds }) => ["advance", printDuration(microseconds)],
    resolve: (statement, { steps }) => void steps.push(statement),
  },
};
