import { allOnes, readBits, toHex } from "../../base/bits.js";
import { errorAt } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import { locationOf } from "../../base/source.js";
import { describeValue } from "../../control/describe.js";
import type { PacketFault } from "../../engine/datapath.js";
import type { Journey, TraceStep } from "../../engine/trace.js";
import type { FailedCheck } from "../checks/failure.js";
import { packetBytes } from "../packet-bytes.js";
import { pathFrom } from "../places.js";
import type { Terminals } from "../../network/terminals.js";
import { abridge, comparePacket } from "../../packet/compare.js";
import type { HexPattern } from "../../packet/pattern.js";
import { describeValues } from "../recording.js";
import type { Cause, Failure } from "../result.js";
import type { MetHazard } from "../strict.js";
import type { Silence } from "../traffic.js";
import type { Discrepancy, Unmet } from "./discrepancies.js";
import type { FailedRun } from "./failed-run.js";
import { flatten, layoutAtEnd, untilLinkRepeats, wayOnPort, type PlacedStep } from "./journey.js";
import { describePath } from "./path.js";

const MOST_DIFFERENCES = 24;
const MOST_FIELDS_NAMED = 8;
const MOST_BYTES_SHOWN = 64;
const UNDEFINED_HINT = "this reads as 0 here, but hardware may give any value";

/** A pattern by field is mostly stars in hex, unless it is a whole packet, so its fields are named. */
function describePattern({ digits, byField }: HexPattern): string {
  const hex = abridge(digits, MOST_BYTES_SHOWN) || "any packet";
  if (byField === undefined || !digits.includes("*")) return hex;
  const named = byField.fields
    .filter(({ offset, width }) => readBits(byField.mask, offset, width) === allOnes(width))
    .map((field) => ({ ...field, value: readBits(byField.value, field.offset, field.width) }));
  return named.length === 0 || named.length > MOST_FIELDS_NAMED
    ? hex
    : `a packet with ${describeValues(named)}`;
}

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
        return this.wrongPacket(found.unmet, found.output, input);
      case "missing":
        return this.missing(found.unmet, input);
      case "unexpected":
        return this.unexpected(found.output, found.silence, input);
    }
  }

  fault(input: number, error: Pick<PacketFault, "message" | "span"> & { readonly kind?: string }): Failure {
    const steps = flatten(this.journeys.get(input) ?? []);
    return {
      kind: "fault",
      at: locationOf(this.run.traffic.inputs.statementOf(input).span),
      message: error.message,
      differences: [],
      details: [],
      diagnostic: errorAt(error.span, error.message),
      cause: this.cause(input, error.kind === "endless" ? untilLinkRepeats(steps) : steps, true),
    };
  }

  hazard({ input, hazard }: MetHazard): Failure {
    const rule = this.run.strict ? "--strict" : "'forbid undefined'";
    const hint = hazard.kind === "undefined" ? `${UNDEFINED_HINT}; ${rule} makes it a failure` : undefined;
    return { ...this.fault(input, hazard), kind: "hazard", hint };
  }

  check({ failure, input }: FailedCheck): Failure {
    if (input === undefined) return failure;
    return { ...failure, cause: this.cause(input, flatten(this.journeys.get(input) ?? []), true) };
  }

  private wrongPacket(unmet: Unmet, output: number, input?: number): Failure {
    const { packets, ports } = this.run.recording;
    const way = this.wayOf(output);
    const pattern = unmet.expected.patternOf(unmet.index);
    const layout = layoutAtEnd(way);
    const differences = comparePacket(pattern, packets.at(output), layout, describeValue);
    const hidden = differences.length - MOST_DIFFERENCES;
    let remark = "";
    const port = present(ports[output]);
    const allowed = unmet.expected.statementOf(unmet.index).anyOf ?? [unmet.port];
    if (!allowed.includes(port))
      remark = `: ${this.terminals ? "came out at" : "left on"} ${this.nameOf(port)} instead`;
    else if (differences.length === 0) remark = ": out of order";
    return {
      kind: allowed.includes(port) ? "mismatch" : "wrongPort",
      ...this.heading(unmet, remark, port),
      differences: differences.slice(0, MOST_DIFFERENCES),
      details: hidden > 0 ? [`and ${hidden} more differences`] : [],
      bytes: packetBytes(pattern, packets.at(output), layout),
      cause: this.causeByWay(input, way),
    };
  }

  private missing(unmet: Unmet, input: number | undefined): Failure {
    const pattern = unmet.expected.patternOf(unmet.index);
    const details = [`expected ${describePattern(pattern)}`];
    const failure = {
      kind: "missing",
      ...this.heading(unmet, ": missing"),
      differences: [],
      details,
      bytes: packetBytes(pattern, undefined),
    } as const;
    if (input === undefined) return { ...failure, details: [...details, "the test sends no packet"] };
    const certain = this.run.traffic.inputs.count === 1;
    return { ...failure, cause: this.cause(input, flatten(this.journeys.get(input) ?? []), certain) };
  }

  private unexpected(output: number, silence: Silence | undefined, input: number | undefined): Failure {
    const { recording, traffic, outputs, file } = this.run;
    const port = present(recording.ports[output]);
    const bytes = recording.packets.at(output);
    const span = silence?.span ?? (input === undefined ? undefined : traffic.inputs.statementOf(input).span);
    const position = (outputs.byPort.get(port)?.indexOf(output) ?? -1) + 1;
    const way = this.wayOf(output);
    const flagWouldApply = silence === undefined && !traffic.expected.has(port);
    return {
      kind: "unexpected",
      at: span === undefined ? { file, line: 1 } : locationOf(span),
      message:
        silence === undefined
          ? `${this.nameOf(port)}, packet ${position}: unexpected`
          : `${this.nameOf(port)}: a packet ${this.terminals ? "came out" : "left"}, despite ${silence.written}`,
      differences: [],
      details: [
        `got ${abridge(toHex(bytes), MOST_BYTES_SHOWN) || "an empty packet"} (length ${bytes.length})`,
      ],
      bytes: packetBytes(undefined, bytes, layoutAtEnd(way)),
      cause: this.causeByWay(input, way),
      hint: flagWouldApply ? this.hintForUnnamed(port) : undefined,
    };
  }

  /** Set in a network, where ports stand for hosts. */
  private get terminals(): Terminals | undefined {
    return this.run.target.topology?.terminals;
  }

  /** Such as "port 2|3", or in a network "h2|h3". */
  private nameOf(...ports: readonly number[]): string {
    const { terminals } = this;
    return terminals ? ports.map((port) => terminals.nameOf(port)).join("|") : `port ${ports.join("|")}`;
  }

  private hintForUnnamed(port: number): string | undefined {
    const name = this.nameOf(port);
    if (this.terminals === undefined) {
      return `the test never names ${name}: expect the packet, or overlook such ports with --named-ports-only`;
    }
    const isHost = this.terminals.at(port).port === undefined;
    return isHost ? undefined : `${name} has no link: give it one, or write 'expect ${name} ...'`;
  }

  private heading(
    { port, expected, index }: Unmet,
    remark: string,
    leftBy?: number,
  ): Pick<Failure, "at" | "message"> {
    const statement = expected.statementOf(index);
    const inCapture =
      "capture" in statement
        ? ` (packet ${expected.placeInStatement(index) + 1} of ${pathFrom(this.run.file, statement.capture.file)})`
        : "";
    const { anyOf } = statement;
    const place =
      anyOf === undefined || leftBy === port
        ? `${this.nameOf(port)}, packet ${index + 1}`
        : this.nameOf(...anyOf);
    return { at: locationOf(statement.span), message: `${place}${inCapture}${remark}` };
  }

  private wayOf(output: number): TraceStep[] {
    const { inputs, ports, packets } = this.run.recording;
    const journey = this.journeys.get(present(inputs[output])) ?? [];
    return wayOnPort(journey, present(ports[output]), packets.at(output));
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
