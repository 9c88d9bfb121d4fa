import type { DatapathFactory, Pipeline } from "../../arch/architecture.js";
import type { ControlOperation, ControlReply } from "../../control/operations.js";
import type { Coverage } from "../../engine/coverage.js";
import { PacketFault, type Datapath, type DatapathListener } from "../../engine/datapath.js";
import { SwitchState } from "../../engine/state/switch-state.js";
import type { Eventually, Switch, Target, TracedPacket } from "../target.js";
import { applyOperation } from "./apply-operation.js";

export interface EmbeddedOptions {
  readonly seed?: number;
  /** Whether to tell the listener of undefined reads and indexes out of range. */
  readonly hazards?: boolean;
  readonly coverage?: boolean;
  readonly witness?: boolean;
  /** May make the test wait, or end it by throwing. */
  readonly afterPacket?: () => Eventually<void>;
}

/** A program's code, generated once for all its switches. The tracing code waits until it is needed. */
class CompiledProgram {
  readonly plain: DatapathFactory;
  private tracingFactory: DatapathFactory | undefined;

  constructor(
    readonly pipeline: Pipeline,
    readonly options: EmbeddedOptions,
  ) {
    this.plain = pipeline.compile({ ...options, trace: false });
  }

  get tracing(): DatapathFactory {
    return (this.tracingFactory ??= this.pipeline.compile({ ...this.options, trace: true }));
  }
}

/** Its two datapaths share one state, so tracing one packet does not slow the others. */
class EmbeddedSwitch implements Switch {
  readonly keepsNoInput = true;
  private readonly state: SwitchState;
  private readonly plain: Datapath;
  private tracing: Datapath | undefined;

  constructor(
    private readonly program: CompiledProgram,
    private readonly listener: DatapathListener,
    seed: number,
  ) {
    this.state = new SwitchState(program.pipeline, seed);
    this.plain = program.plain(this.state, listener);
  }

  apply(operation: ControlOperation): ControlReply {
    return applyOperation(this.state, operation);
  }

  send(port: number, packet: Uint8Array): Eventually<void> {
    this.plain.process(port, packet);
    return this.program.options.afterPacket?.();
  }

  trace(port: number, packet: Uint8Array): TracedPacket {
    this.tracing ??= this.program.tracing(this.state, this.listener);
    try {
      this.tracing.process(port, packet);
      return { journey: [...this.tracing.journey] };
    } catch (error) {
      if (error instanceof PacketFault) return { journey: [...this.tracing.journey], fault: error };
      throw error;
    }
  }

  advance(microseconds: number): void {
    this.state.clock.advance(microseconds);
  }

  usedSeed(): number | undefined {
    const { random } = this.state;
    return random.used ? random.seed : undefined;
  }

  coverage(): readonly Coverage[] {
    return this.tracing ? [this.plain.coverage, this.tracing.coverage] : [this.plain.coverage];
  }

  settle(): void {
    // Every packet has left by the time that `send` returns.
  }

  close(): void {
    // It holds nothing but memory.
  }
}

/** The reference switch, which runs inside this process. */
export class EmbeddedTarget implements Target {
  private readonly programs = new WeakMap<Pipeline, CompiledProgram>();

  constructor(private readonly options: EmbeddedOptions = {}) {}

  open(pipeline: Pipeline, listener: DatapathListener, seed = this.options.seed ?? 0): Switch {
    const program = this.programs.get(pipeline) ?? new CompiledProgram(pipeline, this.options);
    this.programs.set(pipeline, program);
    return new EmbeddedSwitch(program, listener, seed);
  }
}
