import { describeValue } from "../../control/describe.js";
import { Witness, type SeenPacket } from "../../engine/runtime/witness.js";
import type { Program } from "../../ir/program.js";
import { isOfOutput, termsOf, type Property, type Reading } from "../../script/properties/property.js";
import { isCondition } from "../../script/properties/resolve.js";
import { Evaluator, FALSE, TRUE } from "./evaluate.js";
import { HeaderFinder } from "./headers.js";

/** "idle": the condition was not met. "vacuous": it was, but the conclusion speaks of `out`, and nothing left. */
export type Verdict = "idle" | "vacuous" | "held" | "violated";

function rememberedBy(properties: readonly Property[]): Set<string> {
  const cells = properties.flatMap(termsOf).filter((term) => term.kind === "cell");
  return new Set(cells.filter(({ time }) => time === "before").map(({ array }) => array.name));
}

/** Holds the latest packet of its witness to properties. */
export class PropertyJudge {
  readonly witness: Witness;
  readonly evaluator: Evaluator;

  constructor(
    readonly properties: readonly Property[],
    program: Program,
  ) {
    this.witness = new Witness(rememberedBy(properties));
    this.evaluator = new Evaluator(this.witness, new HeaderFinder(program));
  }

  judge(property: Property): Verdict {
    const { outputs } = this.witness;
    if (!property.readsOutput || outputs.length === 0) return this.judgeWith(property, undefined);
    let verdict: Verdict = "idle";
    for (const output of outputs) {
      const own = this.judgeWith(property, output);
      if (own === "violated") return own;
      if (own === "held") verdict = own;
    }
    return verdict;
  }

  /** Right after a violation: which output it was, and each value that the property reads. */
  explain(property: Property): string[] {
    const { outputs } = this.witness;
    const { output } = this.evaluator;
    const readings = termsOf(property).filter((term) => "text" in term);
    const values = new Map(readings.map((reading) => [reading.text, this.describe(reading)]));
    const columns = Math.max(...[...values.keys()].map((text) => text.length));
    const lines = [...values].map(([text, value]) => `  ${text.padEnd(columns)}  ${value}`);
    const which =
      output === undefined || outputs.length === 1
        ? ""
        : `, for output ${outputs.indexOf(output) + 1} of ${outputs.length}, on port ${output.port}`;
    return [`expected ${property.claim}${which}`, ...lines];
  }

  private judgeWith(
    { condition, conclusion, readsOutput }: Property,
    output: SeenPacket | undefined,
  ): Verdict {
    const { evaluator } = this;
    evaluator.output = output;
    if (condition !== undefined && evaluator.valueOf(condition) !== TRUE) return "idle";
    const value = evaluator.valueOf(conclusion);
    if (value === TRUE) return "held";
    return value === undefined && readsOutput && output === undefined ? "vacuous" : "violated";
  }

  private describe(reading: Reading): string {
    const value = this.evaluator.valueOf(reading);
    if (value === undefined) return `absent: ${this.whyAbsent(reading)}`;
    if (isCondition(reading)) return String(value !== FALSE);
    if (reading.kind !== "field") return String(value);
    return describeValue(value, reading.field);
  }

  private whyAbsent(reading: Reading): string {
    if (isOfOutput(reading) && this.evaluator.output === undefined) return "no packet left";
    if ("header" in reading) return `there is no ${reading.header.text}`;
    const index = reading.kind === "cell" ? this.evaluator.valueOf(reading.index) : undefined;
    return index === undefined ? "its index is absent" : `index ${index} is out of range`;
  }
}
