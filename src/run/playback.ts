import { Refusal, refuse } from "../base/diagnostics.js";
import { present } from "../base/invariant.js";
import { locationOf, type Span } from "../base/source.js";
import type { ControlReply } from "../control/operations.js";
import { PacketFault } from "../engine/datapath.js";
import type { Step, StepOf } from "../script/test-case.js";
import { Unsupported, type Eventually, type Switch } from "../target/target.js";
import type { FailedCheck } from "./checks/failure.js";
import { checkPacket, type PacketCheck, type Watched } from "./checks/packet.js";
import { checkPing } from "./checks/ping.js";
import {
  checkCounter,
  checkEntries,
  checkEntry,
  checkRegister,
  describeCounts,
  read,
} from "./checks/state.js";
import type { Digest, Recording } from "./recording.js";
import type { Failure } from "./result.js";
import type { Capture, Inputs, Sending } from "./traffic.js";

/** Gives the switch one input, by its number. One of which a check speaks is traced instead. */
export type Deliver = (input: number, port: number, packet: Uint8Array) => Eventually<void>;

function isPacketCheck(step: Step): step is PacketCheck {
  return step.kind === "checkTable" || step.kind === "checkAction" || step.kind === "checkDigest";
}

/** Which of the statements that send, counting from 0, have a check that speaks of them. */
function findWatched(steps: readonly Step[]): Set<number> {
  const watched = new Set<number>();
  let sendings = 0;
  for (const step of steps) {
    if (step.kind === "send" || step.kind === "sendCapture") sendings++;
    else if (isPacketCheck(step)) watched.add(sendings - 1);
  }
  return watched;
}

/** Takes one switch through a test's steps, in order. It waits only where the switch makes it. */
export class Playback {
  readonly failedChecks: FailedCheck[] = [];
  /** The program failed on this input, and the steps after it were not taken. */
  fault: { readonly input: number; readonly error: PacketFault } | undefined;
  /** The statement that is being executed. */
  span: Span | undefined;

  /** By switch and label. */
  private readonly handles = new Map<string, number>();
  private selected = "";
  private sendings = 0;
  private toWatch: ReadonlySet<number> = new Set();
  /** The latest input that was traced for a check. */
  private watched: Watched | undefined;

  constructor(
    private readonly device: Switch,
    private readonly inputs: Inputs,
    private readonly recording: Recording,
    private readonly ownDeliver?: Deliver,
  ) {}

  /** Throws an `InputError` at the statement that the switch refuses. `awaited` is how many packets should leave. */
  async play(steps: readonly Step[], awaited = 0): Promise<void> {
    this.toWatch = findWatched(steps);
    try {
      for (const step of steps) {
        this.span = step.span;
        const pending = this.take(step);
        if (pending !== undefined) await pending;
      }
      await this.device.settle(awaited);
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
        return this.answer(step.span, step.text);
      case "send":
      case "sendCapture": {
        const isWatched = this.toWatch.has(this.sendings);
        const sending = present(this.inputs.statements[this.sendings++]);
        this.recording.sentAt = locationOf(step.span);
        const timed = step.kind === "sendCapture" && step.timed;
        if (sending.silence === undefined) return this.send(sending, isWatched, timed);
        return this.alone(() => this.send(sending, isWatched, timed));
      }
      case "checkCounter":
        return this.readCounter(step);
      case "checkRegister":
        return checkRegister(step, this.device).then((failure) => this.note(failure));
      case "checkEntries":
        return checkEntries(step, this.device).then((failure) => this.note(failure));
      case "checkEntry":
        return checkEntry(step, this.device).then((failure) => this.note(failure));
      case "checkTable":
      case "checkAction":
      case "checkDigest":
        return this.checkWatched(step);
      case "checkPing":
        return this.checkPing(step);
      case "selectSwitch":
        this.selected = step.name;
        return present(this.device.network).select(step.name);
      case "setLink":
        return present(this.device.network).setLink(step.end, step.state);
      case "wait":
        return this.device.settle();
      case "advance":
        return this.device.advance(step.microseconds);
      case "expect":
      case "expectCapture":
      case "expectSilence":
      case "expectTrace":
      case "ignoreOutputs":
      case "forbid":
      case "property":
      case "ignoreUnapplied":
        // These are judged at the end, against all that left the switch.
        return undefined;
    }
  }

  private checkWatched(step: PacketCheck): void {
    const { watched, device, recording } = this;
    if (watched === undefined) throw new Unsupported("this target cannot tell what it did with a packet");
    this.note(checkPacket(step, device.network?.narrow(watched.journey) ?? watched), recording.input);
  }

  private checkPing(step: StepOf<"checkPing">): void {
    const failure = checkPing(step, present(this.device.network?.lastPing));
    if (failure !== undefined) this.failedChecks.push({ failure, input: this.recording.input });
  }

  private noteReply({ span, label, show }: StepOf<"control">, reply: ControlReply): void {
    if (label !== undefined && reply.kind === "created")
      this.handles.set(`${this.selected} ${label}`, reply.handle);
    if (show !== undefined) this.answer(span, show(reply));
  }

  private note(failure: Failure | undefined, input?: number): void {
    if (failure === undefined) return;
    this.failedChecks.push({ failure: { ...failure, message: this.withSwitch(failure.message) }, input });
  }

  private answer(span: Span, text: string): void {
    this.recording.answer(locationOf(span), this.withSwitch(text));
  }

  /** In a network, one line may speak of several switches. */
  private withSwitch(text: string): string {
    return this.selected === "" ? text : `${this.selected}: ${text}`;
  }

  private deliver(input: number, port: number, packet: Uint8Array): Eventually<void> {
    return this.ownDeliver ? this.ownDeliver(input, port, packet) : this.device.send(port, packet);
  }

  private send(sending: Sending, isWatched: boolean, timed: boolean): Eventually<void> {
    if ("capture" in sending) return this.sendCapture(sending, timed);
    const { first, port, bytes } = sending;
    this.recording.input = first;
    if (!isWatched || this.device.trace === undefined) return this.deliver(first, port, bytes);

    const digests: Digest[] = [];
    this.recording.digests = digests;
    const { journey, fault } = this.device.trace(port, bytes);
    this.recording.digests = undefined;
    if (fault !== undefined) throw fault;
    this.watched = { journey, digests };
  }

  private async sendCapture(sending: Sending & { capture: Capture }, timed: boolean): Promise<void> {
    const { port, first } = sending;
    const { packets } = sending.capture;
    const mayBorrow = this.device.keepsNoInput === true && this.ownDeliver === undefined;
    let now: number | undefined;
    for (let index = 0; index < packets.count; index++) {
      if (timed) {
        // Timestamps may go backwards, and the clock cannot.
        const time = Math.max(now ?? 0, Math.floor(packets.timeAt(index)));
        const moving = now !== undefined && time > now ? this.device.advance(time - now) : undefined;
        if (moving !== undefined) await moving;
        now = time;
      }
      this.recording.input = first + index;
      const pending = this.deliver(
        first + index,
        port,
        mayBorrow ? packets.borrow(index) : packets.at(index),
      );
      if (pending !== undefined) await pending;
    }
  }

  /** With no other packet in flight, whatever leaves is known to come from what is sent here. */
  private async alone(send: () => Eventually<void>): Promise<void> {
    await this.device.settle();
    await send();
    await this.device.settle();
  }

  private async readCounter(step: StepOf<"checkCounter">): Promise<void> {
    const { cell, counter, span } = step;
    const index =
      "index" in cell
        ? cell.index
        : present(this.handles.get(`${this.selected} ${cell.label}`), "a label's entry");
    const counts = await read(this.device, { kind: "readCounter", name: counter, index }, "counter");
    if (step.condition === undefined) this.answer(span, describeCounts(step, counts));
    this.note(checkCounter(step, counts));
  }
}
