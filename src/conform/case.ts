import type { Pipeline } from "../arch/architecture.js";
import type { Span } from "../base/source.js";
import type { ControlOperation } from "../control/operations.js";
import { operationsOf, type Scenario } from "../fuzz/scenarios/scenario.js";

export interface Frame {
  readonly port: number;
  readonly bytes: Uint8Array;
}

/** Something that is done to both switches. Only those of a given test have a `span`. */
export type Stimulus = { readonly span?: Span } & (
  ({ readonly kind: "packet" } & Frame) | { readonly kind: "control"; readonly operation: ControlOperation }
);

export type Sent = Extract<Stimulus, { kind: "packet" }>;

/** A test without expectations: the embedded switch supplies those. */
export interface Case {
  readonly file: string;
  readonly name?: string;
  readonly stimuli: readonly Stimulus[];
  /** What a made-up case was made from. The fuzzer knows how to simplify it. */
  readonly scenario?: Scenario;
}

export function packetsIn(stimuli: readonly Stimulus[]): Sent[] {
  return stimuli.filter((stimulus) => stimulus.kind === "packet");
}

/** Pauses are left out, since the clock of an external switch cannot be moved. */
export function stimuliOf({ settings, steps }: Scenario, pipeline: Pipeline): Stimulus[] {
  return [
    ...operationsOf(settings, pipeline).map((operation) => ({ kind: "control" as const, operation })),
    // A stimulus is known by its identity, and a scenario may hold one packet twice.
    ...steps.flatMap((step) => (step.kind === "packet" ? [{ ...step }] : [])),
  ];
}
