import { refuse } from "../base/diagnostics.js";
import type { Procedure, Program } from "../ir/program.js";
import { walk } from "../ir/walk.js";

const MAX_CALLS = 10_000_000;

/** Procedures that each call the one before twice would keep one packet for years, without any loop. */
export function checkCallTrees(program: Program): void {
  const totals = new Map<Procedure, number>();
  /** The callees of each procedure that is being walked, innermost last. */
  const open: Procedure[][] = [];
  walk(program.blocks.values(), {
    procedure: () => void open.push([]),
    expression(expression) {
      if (expression.kind === "call") open.at(-1)?.push(expression.callee);
    },
    afterProcedure(procedure) {
      const total = (open.pop() ?? []).reduce((sum, callee) => sum + 1 + (totals.get(callee) ?? 0), 0);
      if (total > MAX_CALLS) {
        refuse(procedure.span, `this makes more than ${MAX_CALLS} calls, with those of what it calls`);
      }
      totals.set(procedure, total);
    },
  });
}
