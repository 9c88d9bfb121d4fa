import { present } from "../../base/invariant.js";
import type { Variable } from "../../ir/expressions.js";
import type { Procedure } from "../../ir/program.js";
import type { Schema } from "../../ir/resources.js";
import { walk } from "../../ir/walk.js";
import { Coverage } from "../coverage.js";
import type { CompileOptions, DatapathListener } from "../datapath.js";
import { Frame } from "../runtime/frame.js";
import { HELPERS } from "../runtime/helpers.js";
import type { Machine } from "../runtime/machine.js";
import { Memory } from "../runtime/memory.js";
import { Monitor } from "../runtime/monitor.js";
import { Tracer } from "../runtime/tracer.js";
import type { SwitchState } from "../state/switch-state.js";
import { callProcedure } from "./calls.js";
import { spendPatience } from "./feedback.js";
import { Generator, type Externs } from "./generator.js";
import { witnessBlock } from "./witness.js";

/** One switch's copy of the generated code. */
export interface Instance<Entry extends string> extends Machine {
  readonly run: Readonly<Record<Entry, () => void>>;
}

export type Instantiate<Entry extends string> = (
  state: SwitchState,
  listener: DatapathListener,
) => Instance<Entry>;

type Module = (machine: Machine, helpers: typeof HELPERS, links: unknown[]) => (() => void)[];

/** Starts a compilation. The architecture then writes its entry points, and calls `finish`. */
export function createGenerator(schema: Schema, externs: Externs, options: CompileOptions): Generator {
  const callCounts = new Map<Procedure, number>();
  const count = (callee: Procedure) => callCounts.set(callee, (callCounts.get(callee) ?? 0) + 1);
  const { blocks } = schema.program;
  for (const block of blocks.values()) count(block);
  walk(blocks.values(), {
    expression(expression) {
      if (expression.kind === "call") count(expression.callee);
    },
  });
  return new Generator(schema, externs, options, callCounts);
}

/** Calls one of the package's blocks on the architecture's own variables. An `exit` ends only that block. */
export function callBlock(gen: Generator, block: Procedure, variables: readonly Variable[]): void {
  const { span } = block;
  const args = variables.map((variable) => ({
    kind: "variable" as const,
    variable,
    type: variable.type,
    span,
  }));
  spendPatience(gen);
  witnessBlock(gen);
  gen.code.line("frame.stopped = false;");
  gen.code.line(`${gen.define({}, () => callProcedure(gen, block, args, span)).name}();`);
}

/** Writes the entry points, and compiles everything that they reach. */
export function finish<Entry extends string>(
  gen: Generator,
  entries: Record<Entry, () => void>,
): Instantiate<Entry> {
  const names = Object.keys(entries) as Entry[];
  const functions = names.map((name) => gen.define({}, entries[name]).name);
  const source = [
    '"use strict";',
    "const { memory, frame, tracer, monitor, coverage } = machine;",
    "const { probe, firstFeature } = machine;",
    `const firstPoint = firstFeature + ${gen.featureCount};`,
    "const { counts } = coverage;",
    "const { words, unsignedWords, doubles, bigints, unset } = memory;",
    "const { output } = frame;",
    `const { ${Object.keys(HELPERS).join(", ")} } = helpers;`,
    ...gen.links.map(({ name }, index) => `const ${name} = links[${index}];`),
    ...gen.definitions,
    `return [${functions.join(", ")}];`,
  ].join("\n");
  const module = new Function("machine", "helpers", "links", source) as Module;
  const { layout, links, options, watchesHazards, coveragePoints, featureCount } = gen;

  return (state, listener) => {
    const memory = new Memory(layout, watchesHazards);
    const tracer = options.trace ? new Tracer(layout, memory) : undefined;
    const monitor = new Monitor(layout, memory, listener, tracer);
    const coverage = new Coverage(coveragePoints);
    const { probe } = listener;
    const firstFeature = options.feedback ? present(probe).reserve(featureCount + coveragePoints.length) : 0;
    const frame = new Frame();
    const machine = { state, listener, memory, frame, tracer, monitor, coverage, probe, firstFeature };
    const linked = links.map(({ make }) => make(machine));
    const compiled = module(machine, HELPERS, linked);
    const run = Object.fromEntries(names.map((name, index) => [name, compiled[index]]));
    return { ...machine, run: run as Record<Entry, () => void> };
  };
}
