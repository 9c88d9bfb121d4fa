import { locationOf } from "../base/source.js";
import { callBlock } from "../engine/codegen/compile.js";
import type { Generator } from "../engine/codegen/generator.js";
import type { Variable } from "../ir/expressions.js";
import type { Procedure } from "../ir/program.js";

/** Runs one of the package's parsers from the start of the input. It leaves its error in `frame.error`. */
export function callParser(gen: Generator, parser: Procedure, variables: readonly Variable[]): void {
  gen.code.line("frame.cursor = frame.error = frame.lengthChange = 0;");
  callBlock(gen, parser, variables);
  if (!gen.options.trace) return;
  const accept = { kind: "state", name: "accept", at: locationOf(parser.span) };
  gen.code.line(`if (!frame.stopped) tracer.add(${gen.share(accept)});`);
}
