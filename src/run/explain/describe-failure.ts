import { toHex } from "../../base/bits.js";
import { errorAt } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import { locationOf, type Span } from "../../base/source.js";
import { describeValue } from "../../control/describe.js";
import type { PacketFault } from "../../engine/datapath.js";
import type { Journey, TraceStep } from "../../engine/trace.js";
import { pathFrom } from "../places.js";
import { abridge, comparePacket } from "../../packet/compare.js";
import type { Cause, Failure } from "../result.js";
import type { Discrepancy, Unmet } from "./discrepancies.js";
import type { FailedRun } from "./failed-run.js";
import { flatten, layoutAtEnd, wayTo, type PlacedStep } from "./journey.js";
import { describePath } from "./path.js";

const MOST_DIFFERENCES = 24;
const MOST_BYTES_SHOWN = 64;

/** Puts what went wrong into words, with the journeys of the inputs concerned. */
export class FailureWriter {
  constructor(
    private readonly run: FailedRun,
    private readonly journeys: ReadonlyMap<number, Journey>,
  ) {}

  /** `input` is the one that made the output, or for a missing packet the likeliest. */
  discrepancy(found: Discrepancy, input: number | undefined): Failure {
    switch (found.kind) {
      case "mismatch":
      case "wrongPort":
        return this.wrongPacket(found.kind, found.unmet, found.output, input);
      case "missing":
        return this.missing(found.unmet, input);
      case "unexpected":
        return this.unexpected(found.output, found.silencedAt, input);
    }
  }

  fault(input: number, error: Pick<PacketFault, "message" | "span">): Failure {
    return {
      kind: "fault",
      at: locationOf(this.run.traffic.inputs.statementOf(input).span),
      message: error.message,
      differences: [],
      details: [],
      diagnostic: errorAt(error.span, error.message),
      cause: this.cause(input, flatten(this.journeys.get(input) ?? []), true),
    };
  }

  private wrongPacket(kind: Failure["kind"], unmet: Unmet, output: number, input?: number): Failure {
    const { packets, ports } = this.run.recording;
    const way = this.wayOf(output);
    const pattern = unmet.expected.patternOf(unmet.index);
    const differences = comparePacket(pattern, packets.at(output), layoutAtEnd(way), describeValue);
    const hidden = differences.length - MOST_DIFFERENCES;
    let remark = "";
    if (kind === "wrongPort") remark = `: left on port ${ports[output]} instead`;
    else if (differences.length === 0) remark = ": out of order";
    return {
      kind,
      ...this.heading(unmet, remark),
      differences: differences.slice(0, MOST_DIFFERENCES),
      details: hidden > 0 ? [`and ${hidden} more differences`] : [],
      cause: this.causeByWay(input, way),
    };
  }

  private missing(unmet: Unmet, input: number | undefined): Failure {
    const { digits } = unmet.expected.patternOf(unmet.index);
    const details = [`expected ${abridge(digits, MOST_BYTES_SHOWN) || "any packet"}`];
    const failure = {
      kind: "missing",
      ...this.heading(unmet, ": missing"),
      differences: [],
      details,
    } as const;
    if (input === undefined) return { ...failure, details: [...details, "the test sends no packet"] };
    const certain = this.run.traffic.inputs.count === 1;
    return { ...failure, cause: this.cause(input, flatten(this.journeys.get(input) ?? []), certain) };
  }

  private unexpected(output: number, silencedAt: Span | undefined, input: number | undefined): Failure {
    const { recording, traffic, outputs, file } = this.run;
    const port = present(recording.ports[output]);
    const bytes = recording.packets.at(output);
    const span = silencedAt ?? (input === undefined ? undefined : traffic.inputs.statementOf(input).span);
    const position = (outputs.byPort.get(port) ?? []).indexOf(output) + 1;
    const flagWouldApply = silencedAt === undefined && !traffic.expected.has(port);
    return {
      kind: "unexpected",
      at: span === undefined ? { file, line: 1 } : locationOf(span),
      message:
        silencedAt === undefined
          ? `port ${port}, packet ${position}: unexpected`
          : `port ${port}: a packet left, despite no_packet`,
      differences: [],
      details: [
        `got ${abridge(toHex(bytes), MOST_BYTES_SHOWN) || "an empty packet"} (length ${bytes.length})`,
      ],
      cause: this.causeByWay(input, this.wayOf(output)),
      hint: flagWouldApply
        ? `the test never names port ${port}: expect the packet, or overlook such ports with --named-ports-only`
        : undefined,
    };
  }

  private heading({ port, expected, index }: Unmet, remark: string): Pick<Failure, "at" | "message"> {
    const statement = expected.statementOf(index);
    const inCapture =
      "capture" in statement
        ? ` (packet ${index - statement.first + 1} of ${pathFrom(this.run.file, statement.capture.file)})`
        : "";
    return {
      at: locationOf(statement.span),
      message: `port ${port}, packet ${index + 1}${inCapture}${remark}`,
    };
  }

  private wayOf(output: number): TraceStep[] {
    const { inputs, ports, packets } = this.run.recording;
    const journey = this.journeys.get(present(inputs[output])) ?? [];
    return wayTo(journey, present(ports[output]), packets.at(output)) ?? [];
  }

  private causeByWay(input: number | undefined, way: readonly TraceStep[]): Cause | undefined {
    if (input === undefined) return undefined;
    // The heading already says where the way ends.
    const steps = way.slice(0, -1).map((step) => ({ step, depth: 0 }));
    return this.cause(input, steps, this.journeys.has(input));
  }

  private cause(input: number, steps: readonly PlacedStep[], certain: boolean): Cause {
    const { traffic, pipeline, file } = this.run;
    const sending = traffic.inputs.statementOf(input);
    return {
      sentAt: locationOf(sending.span),
      capture:
        "capture" in sending ? { file: sending.capture.file, packet: input - sending.first + 1 } : undefined,
      certain,
      path: describePath(steps, pipeline.program, file),
    };
  }
}
