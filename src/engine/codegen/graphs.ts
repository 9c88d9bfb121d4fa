import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import { spendPatience } from "./feedback.js";
import type { Generator } from "./generator.js";

export interface Node {
  readonly label: string;
  write(): void;
}

/** Counts one round of something that might never end. */
export function countRound(gen: Generator, span: Span): void {
  spendPatience(gen);
  gen.code.line(`if (--frame.stepsLeft < 0) frame.failEndless(${gen.share(span)});`);
}

/** Writes nodes that pass control to each other through `gen.scope.jump`, starting at the first. */
export function writeGraph(gen: Generator, nodes: readonly Node[]): void {
  const numbers = new Map(nodes.map(({ label }, index) => [label, index]));
  const graph = gen.code.name("graph");
  const position = gen.code.name("node");
  const outer = gen.scope.jump;
  gen.code.block(`${graph}: for (let ${position} = 0; ; ) switch (${position})`, () => {
    nodes.forEach((node, from) => {
      gen.scope.jump = (label, span) => {
        const to = present(numbers.get(label), `no node '${label}'`);
        // Every cycle has a jump backwards.
        if (to <= from) countRound(gen, span);
        gen.code.line(`${position} = ${to}; continue ${graph};`);
      };
      gen.code.block(`case ${from}:`, () => node.write());
      gen.code.line(`break ${graph};`);
    });
    gen.code.line(`default: break ${graph};`);
  });
  gen.scope.jump = outer;
}
