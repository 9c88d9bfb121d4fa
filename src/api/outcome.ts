import type { Pipeline } from "../arch/architecture.js";
import type { DatapathListener } from "../engine/datapath.js";
import type { Journey, NamedValue } from "../engine/trace.js";
import { traceTree } from "../run/traces/tree.js";
import { walk } from "../run/traces/walk.js";
import type { Digest, Outcome, Packet, TraceStep } from "./types.js";

/** What the matchers need to know of an outcome, beyond what its users see. */
export interface Background {
  readonly pipeline: Pipeline;
  readonly journey: Journey;
  /** The input as it was given. Text tells `same` of the program's own headers. */
  readonly sent: Uint8Array | string;
}

const backgrounds = new WeakMap<object, Background>();

export function backgroundOf(outcome: unknown): Background | undefined {
  return typeof outcome === "object" && outcome !== null ? backgrounds.get(outcome) : undefined;
}

export function publicDigest(name: string, fields: readonly NamedValue[]): Digest {
  return { name, fields: Object.fromEntries(fields.map((field) => [field.name, field.value])) };
}

export function traceOf(journey: Journey): TraceStep[] {
  const nodes = walk(traceTree({ journey }), ({ children }) => children);
  return Array.from(nodes, ({ item: { label, text, at }, depth }) => ({ label, text, depth, ...at }));
}

/** Gathers what a switch gives out for one packet after another. */
export class OutcomeCollector implements DatapathListener {
  private outputs: Packet[] = [];
  private digests: Digest[] = [];
  private logs: string[] = [];

  transmit(port: number, buffer: Uint8Array, length: number): void {
    this.outputs.push({ port, bytes: new Uint8Array(buffer.subarray(0, length)) });
  }

  log(message: string): void {
    this.logs.push(message);
  }

  digest(name: string, fields: readonly NamedValue[]): void {
    this.digests.push(publicDigest(name, fields));
  }

  /** What has come since the last call. */
  take(input: Packet, background: Background): Outcome {
    const { outputs, digests, logs } = this;
    this.outputs = [];
    this.digests = [];
    this.logs = [];
    let trace: TraceStep[] | undefined;
    const outcome = {
      input,
      outputs,
      digests,
      logs,
      // Wording a trace costs more than running the packet.
      get trace() {
        return (trace ??= traceOf(background.journey));
      },
    };
    backgrounds.set(outcome, background);
    return outcome;
  }
}
