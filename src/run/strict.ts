import type { Span } from "../base/source.js";
import type { DatapathListener, Hazard } from "../engine/datapath.js";
import type { Recording } from "./recording.js";

export interface MetHazard {
  readonly hazard: Hazard;
  /** The first input that met it. */
  readonly input: number;
}

/** A listener that also notes each hazard of the program, once. */
export function watchHazards(recording: Recording): {
  listener: DatapathListener;
  met: readonly MetHazard[];
} {
  const met: MetHazard[] = [];
  const seen = new Set<Span>();
  const listener: DatapathListener = {
    transmit: recording.transmit.bind(recording),
    log: recording.log.bind(recording),
    digest: recording.digest.bind(recording),
    hazard(hazard) {
      if (!seen.has(hazard.span)) met.push({ hazard, input: recording.input });
      seen.add(hazard.span);
    },
  };
  return { listener, met };
}
