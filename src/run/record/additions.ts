import { groupBy } from "../../base/collections.js";
import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import type { Journey } from "../../engine/trace.js";
import type { Terminals } from "../../network/terminals.js";
import type { HeaderFormats } from "../../packet/formats.js";
import type { Step } from "../../script/test-case.js";
import type { Recording } from "../recording.js";
import type { Sending, Traffic } from "../traffic.js";
import type { Outline, Stretch } from "./outline.js";
import type { Unmet } from "./shortfall.js";
import { expectLine } from "./wording.js";

/** A new line, and the line of the file that it follows and the one that it is indented like. */
export interface Addition {
  readonly after: number;
  readonly like: number;
  readonly text: string;
}

/** One test, played without the lines that do not hold. */
export interface Played {
  readonly steps: readonly Step[];
  readonly traffic: Traffic;
  readonly recording: Recording;
  /** Of the inputs that have a line of their own. */
  readonly journeys: ReadonlyMap<number, Journey>;
}

export interface Surroundings {
  readonly outline: Outline;
  readonly locate: (span: Span) => Stretch | undefined;
  readonly formats: HeaderFormats;
  /** In a network, the places that its port numbers stand for. */
  readonly terminals: Terminals | undefined;
  /** Gives the name of a new golden that will hold these outputs. */
  readonly makeGolden: (place: string, outputs: readonly number[]) => string;
}

/** Decides what to write for the outputs that a test does not expect yet, and where. */
export class AdditionPlanner {
  private readonly unmet: ReadonlyMap<Sending, readonly Unmet[]>;
  private readonly fruitful: ReadonlySet<Sending>;

  constructor(
    private readonly played: Played,
    unmet: readonly Unmet[],
    private readonly around: Surroundings,
  ) {
    const { traffic, recording } = played;
    const sendingOf = (input: number | undefined) => traffic.inputs.statementOf(present(input));
    this.unmet = groupBy(unmet, ({ output }) => sendingOf(recording.inputs[output]));
    this.fruitful = new Set(Array.from(recording.inputs, sendingOf));
  }

  *additions(): Generator<Addition> {
    const stretches = [...groupBy(this.played.traffic.inputs.statements, ({ span }) => this.stretchAt(span))];
    for (const [index, [stretch, sendings]] of stretches.entries()) {
      const nextPacket = stretches[index + 1]?.[0].first ?? Infinity;
      if (stretch.statement.kind === "repeat" && this.isRegular(sendings)) {
        for (const [line, [sending]] of groupBy(sendings, ({ span }) => span.line)) {
          for (const text of this.linesBelow(present(sending))) yield { after: line, like: line, text };
        }
      } else {
        for (const sending of sendings) yield* this.behind(stretch, sending, nextPacket);
      }
    }
  }

  /** Whether every round of a loop needs the same lines, which can then stand in it. */
  private isRegular(sendings: readonly Sending[]): boolean {
    if (sendings.some((sending) => "capture" in sending || !this.around.outline.isOwn(sending.span)))
      return false;
    // One `pingall` is many pings, and each has its own strays.
    if (sendings.some((sending) => this.isPing(sending) && this.unmet.has(sending))) return false;
    return [...groupBy(sendings, ({ span }) => span.line).values()].every(
      (rounds) => new Set(rounds.map((sending) => this.linesBelow(sending).join("\n"))).size === 1,
    );
  }

  private linesBelow(sending: Sending): string[] {
    if (this.isDropped(sending)) return ["expect drop"];
    return (this.unmet.get(sending) ?? []).map(({ output }) => this.lineFor(output, sending, true));
  }

  private *behind(stretch: Stretch, sending: Sending, nextPacket: number): Generator<Addition> {
    const like = stretch.first;
    const isAlone =
      stretch.statement.span.line === sending.span.line && this.around.outline.isOwn(sending.span);
    if (isAlone && this.isDropped(sending)) yield { after: stretch.last, like, text: "expect drop" };
    const unmet = this.unmet.get(sending) ?? [];
    if (!("capture" in sending)) {
      for (const one of unmet) {
        const after = this.placeOf(one, stretch);
        const isBelow = isAlone && after >= stretch.last && after < nextPacket;
        yield { after, like, text: this.lineFor(one.output, sending, isBelow) };
      }
      return;
    }
    const { ports } = this.played.recording;
    const runs = groupBy(unmet, (one) => `${ports[one.output]} ${this.placeOf(one, stretch)}`);
    const portOf = (run: readonly Unmet[]) => present(ports[present(run[0]).output]);
    for (const run of [...runs.values()].sort((one, other) => portOf(one) - portOf(other))) {
      const place = this.nameOf(portOf(run));
      const name = this.around.makeGolden(
        place,
        run.map(({ output }) => output),
      );
      yield { after: this.placeOf(present(run[0]), stretch), like, text: `expect ${place} ${name}` };
    }
  }

  /** Right behind what sent the packet, as far as the order of its port's lines allows. */
  private placeOf({ after, before }: Unmet, sent: Stretch): number {
    const earliest = after === undefined ? 0 : this.stretchAt(after).last;
    const latest = before === undefined ? Infinity : this.stretchAt(before).first - 1;
    return Math.min(Math.max(sent.last, earliest), latest);
  }

  private isDropped(sending: Sending): boolean {
    return !this.fruitful.has(sending) && sending.silence === undefined && !this.isPing(sending);
  }

  private isPing(sending: Sending): boolean {
    const step = this.played.steps[sending.step];
    return step?.kind === "send" && this.around.terminals?.at(step.port).pings === true;
  }

  private nameOf(port: number): string {
    return this.around.terminals?.nameOf(port) ?? `${port}`;
  }

  private lineFor(output: number, sending: Sending, isBelow: boolean): string {
    const { recording, journeys, steps } = this.played;
    const step = steps[sending.step];
    const port = present(recording.ports[output]);
    const journey = journeys.get(sending.first) ?? [];
    const left = { port, place: this.nameOf(port), bytes: recording.packets.at(output), journey };
    const above = isBelow && step?.kind === "send" && !this.isPing(sending) ? step : undefined;
    return expectLine(left, this.around.formats, above);
  }

  private stretchAt(span: Span): Stretch {
    return this.around.locate(span) ?? refuse(span, "this test stands in another file", "record that file");
  }
}
