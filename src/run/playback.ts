import { Refusal, refuse } from "../base/diagnostics.js";
import { impossible, present } from "../base/invariant.js";
import { locationOf, type Span } from "../base/source.js";
import type { ControlReply } from "../control/operations.js";
import { PacketFault } from "../engine/datapath.js";
import type { Step } from "../script/test-case.js";
import type { Eventually, Switch } from "../target/target.js";
import { checkCounter, describeCounts, type CounterStep } from "./check-counter.js";
import type { Recording } from "./recording.js";
import type { Failure } from "./result.js";
import type { Inputs, Sending } from "./traffic.js";

/** Gives the switch one input, by its number. */
export type Deliver = (input: number, port: number, packet: Uint8Array) => Eventually<void>;

/** Takes one switch through a test's steps, in order. It waits only where the switch makes it. */
export class Playback {
  readonly counterFailures: Failure[] = [];
  /** The program failed on this input, and the steps after it were not taken. */
  fault: { readonly input: number; readonly error: PacketFault } | undefined;
  /** The statement that is being executed. */
  span: Span | undefined;

  private readonly handles = new Map<string, number>();
  private sendings = 0;

  constructor(
    private readonly device: Switch,
    private readonly inputs: Inputs,
    private readonly recording: Recording,
    private readonly deliver: Deliver = (_, port, packet) => device.send(port, packet),
  ) {}

  /** Throws an `InputError` at the statement that the switch refuses. */
  async play(steps: readonly Step[]): Promise<void> {
    try {
      for (const step of steps) {
        this.span = step.span;
        const pending = this.take(step);
        if (pending !== undefined) await pending;
      }
      await this.device.settle();
    } catch (error) {
      if (error instanceof Refusal) refuse(this.span, error.message, error.hint);
      if (!(error instanceof PacketFault)) throw error;
      this.fault = { input: this.recording.input, error };
    }
  }

  private take(step: Step): Eventually<void> {
    switch (step.kind) {
      case "control": {
        const reply = this.device.apply(step.operation);
        if (reply instanceof Promise) return reply.then((later) => this.noteReply(step, later));
        return this.noteReply(step, reply);
      }
      case "print":
        return this.recording.answer(locationOf(step.span), step.text);
      case "send":
      case "sendCapture": {
        const sending = present(this.inputs.statements[this.sendings++]);
        this.recording.sentAt = locationOf(step.span);
        return sending.silencedAt === undefined ? this.send(sending, 0) : this.sendAlone(sending);
      }
      case "checkCounter":
        return this.readCounter(step);
      case "wait":
        return this.device.settle();
      case "advance":
        return this.device.advance(step.microseconds);
      case "expect":
      case "expectCapture":
      case "expectSilence":
      case "expectTrace":
        // These are judged at the end, against all that left the switch.
        return undefined;
    }
  }

  private noteReply({ span, label, show }: Extract<Step, { kind: "control" }>, reply: ControlReply): void {
    if (label !== undefined && reply.kind === "created") this.handles.set(label, reply.handle);
    if (show !== undefined) this.recording.answer(locationOf(span), show(reply));
  }

  private send(sending: Sending, from: number): Eventually<void> {
    const { port, first } = sending;
    if ("bytes" in sending) return this.sendOne(first, port, sending.bytes);
    const { packets } = sending.capture;
    for (let index = from; index < packets.count; index++) {
      const pending = this.sendOne(first + index, port, packets.at(index));
      if (pending !== undefined) return this.sendAfter(pending, sending, index + 1);
    }
    return undefined;
  }

  private async sendAfter(pending: Promise<void>, sending: Sending, from: number): Promise<void> {
    await pending;
    await this.send(sending, from);
  }

  /** With no other packet in flight, whatever leaves is known to come from this statement. */
  private async sendAlone(sending: Sending): Promise<void> {
    await this.device.settle();
    await this.send(sending, 0);
    await this.device.settle();
  }

  private sendOne(input: number, port: number, packet: Uint8Array): Eventually<void> {
    this.recording.input = input;
    return this.deliver(input, port, packet);
  }

  private async readCounter(step: CounterStep): Promise<void> {
    const { cell, counter, span } = step;
    const index = "index" in cell ? cell.index : present(this.handles.get(cell.label), "a label's entry");
    await this.device.settle();
    const reply = await this.device.apply({ kind: "readCounter", name: counter, index });
    if (reply.kind !== "counter") impossible("reading a counter gave no counts");
    if (step.condition === undefined) this.recording.answer(locationOf(span), describeCounts(step, reply));
    const failure = checkCounter(step, reply);
    if (failure !== undefined) this.counterFailures.push(failure);
  }
}
