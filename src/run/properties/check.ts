import type { Pipeline } from "../../arch/architecture.js";
import { locationOf } from "../../base/source.js";
import type { DatapathListener } from "../../engine/datapath.js";
import type { Property } from "../../script/properties/property.js";
import { isCheck, type Step } from "../../script/test-case.js";
import { EmbeddedTarget } from "../../target/embedded/embedded-target.js";
import type { FailedCheck } from "../checks/failure.js";
import { Playback } from "../playback.js";
import { Recording } from "../recording.js";
import type { Failure, PropertyCount } from "../result.js";
import type { Inputs } from "../traffic.js";
import { countOf, emptyTally } from "./counts.js";
import { PropertyJudge } from "./judge.js";

export interface PlayedTest {
  readonly file: string;
  readonly pipeline: Pipeline;
  readonly steps: readonly Step[];
  readonly inputs: Inputs;
  readonly seed: number;
}

export interface PropertyFindings {
  readonly counts: readonly PropertyCount[];
  /** The first violation of each property. */
  readonly violations: readonly FailedCheck[];
}

/** It keeps each program's code for the next test. */
const target = new EmbeddedTarget({ witness: true });

function failureOf({ name, span }: Property, explanation: readonly string[], violated: number): Failure {
  const others = violated > 1 ? [`${violated} packets violate it, and this is the first`] : [];
  return {
    kind: "property",
    at: locationOf(span),
    message: `the property "${name}" does not hold`,
    differences: [],
    details: [...explanation, ...others],
  };
}

/** Holds every packet of a test to its properties, by playing it again on a switch of their own. */
export async function checkProperties(test: PlayedTest): Promise<PropertyFindings> {
  const { file, pipeline, steps, inputs, seed } = test;
  const properties = steps.filter((step) => step.kind === "property");
  const judge = new PropertyJudge(properties, pipeline.program);
  const { witness } = judge;
  const listener: DatapathListener = {
    witness,
    transmit: (port, buffer, length) => witness.noteOutput(port, buffer.slice(0, length)),
    log: () => undefined,
    digest: () => undefined,
  };
  const device = target.open(pipeline, listener, seed);
  const judged = properties.map((property) => ({ property, tally: emptyTally() }));
  const firsts = new Map<(typeof judged)[number], { input: number; explanation: string[] }>();

  const playback = new Playback(device, inputs, new Recording(file), (input, port, packet) => {
    witness.beginPacket(port, packet);
    void device.send(port, packet);
    for (const one of judged) {
      const verdict = judge.judge(one.property);
      one.tally[verdict]++;
      if (verdict === "violated" && !firsts.has(one)) {
        firsts.set(one, { input, explanation: judge.explain(one.property) });
      }
    }
  });
  await playback.play(steps.filter((step) => !isCheck(step)));

  return {
    counts: judged.map(({ property, tally }) => countOf(property, tally)),
    violations: [...firsts].map(([{ property, tally }, { input, explanation }]) => ({
      input,
      failure: failureOf(property, explanation, tally.violated),
    })),
  };
}
