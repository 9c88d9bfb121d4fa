import type { Pipeline } from "../../arch/architecture.js";
import { errorAt, refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { SourceFile, Span } from "../../base/source.js";
import { Catalog } from "../../control/catalog.js";
import type { ControlOperation, ControlReply } from "../../control/operations.js";
import { PacketFault, type DatapathListener } from "../../engine/datapath.js";
import { NetworkFault } from "../../network/flight.js";
import { Network, type Device } from "../../network/network.js";
import type { Endpoint, Topology } from "../../network/topology.js";
import { describeValues } from "../../run/recording.js";
import { diagnosticsOf } from "../../run/result.js";
import { at } from "../../script/problems.js";
import { parseScript } from "../../script/read-script.js";
import { resolveScript } from "../../script/resolve-script.js";
import type { Step } from "../../script/test-case.js";
import { EmbeddedTarget } from "../../target/embedded/embedded-target.js";
import type { Session } from "../session.js";
import type { NetworkPlan } from "./layout.js";
import { logEntry, type LogFolder } from "./logs.js";

interface ControlledDevice extends Device {
  apply(operation: ControlOperation): ControlReply;
}

/** A text that stands inside another, laid out so that its errors point to the right place. */
export function sourceAt(text: string, { source, line, column }: Span): SourceFile {
  return { path: source.path, text: "\n".repeat(line - 1) + " ".repeat(column - 1) + text };
}

/** A running network: its switches, their logs, and the clock that real hosts need. */
export class Testbed {
  readonly network: Network<ControlledDevice>;
  readonly catalog: Catalog;
  /** Is told of each frame that reaches a host, or leaves by a port with no link. */
  watcher: ((place: Endpoint, frame: Uint8Array) => void) | undefined;
  private readonly target = new EmbeddedTarget();
  /** When virtual time began, in milliseconds of `performance.now`. Set only with real hosts. */
  private start: number | undefined;
  private timer: NodeJS.Timeout | undefined;
  private isStopped = false;

  constructor(
    topology: Topology,
    readonly pipeline: Pipeline,
    private readonly plan: NetworkPlan,
    private readonly logs: LogFolder,
    private readonly session: Session,
  ) {
    this.catalog = new Catalog(pipeline);
    this.network = new Network(topology, (name, listener) => this.open(name, listener), {
      frame: (place, direction, frame, microseconds) => {
        if (place.port === undefined && direction === "in") this.watcher?.(place, frame);
        if (place.port !== undefined && plan.pcapDump)
          logs.captureOf(place, direction).add(frame, microseconds);
      },
      deliver: (place, frame) => (place.port === undefined ? undefined : this.watcher?.(place, frame)),
      log: (node, message) => session.say(`${node}: ${message}`),
      digest: (node, name, fields) => session.say(`${node}: digest ${name}(${describeValues(fields)})`),
    });
    // A port that stays silent has its captures too, and none is left from an earlier run.
    for (const end of plan.pcapDump ? topology.links.flatMap(({ ends }) => ends) : []) {
      if (end.port === undefined) continue;
      logs.captureOf(end, "in");
      logs.captureOf(end, "out");
    }
  }

  stepsOf(source: SourceFile): readonly Step[] {
    const script = parseScript(source);
    if (script.program !== undefined) refuse(script.program.span, "the manifest names the program");
    const { tests, warnings } = resolveScript(script, this.pipeline);
    this.session.warnings.push(...warnings);
    const { name, span, steps } = present(tests[0]);
    return name === undefined ? steps : refuse(span, "a named test belongs in an 'stf' target");
  }

  /** Applies CLI commands to a switch, and gives their answers. With `tellHandles`, a new handle is one. */
  control(node: string, source: SourceFile, tellHandles = true): string[] {
    this.catchUp();
    return this.stepsOf(source).flatMap((step) => {
      if (step.kind === "print") return [step.text.trimEnd()];
      if (step.kind !== "control") return refuse(step.span, "this is no command for a switch");
      const reply = at(step.span, () => this.network.device(node).apply(step.operation));
      if (step.show !== undefined) return [step.show(reply).trimEnd()];
      return reply.kind === "created" && tellHandles ? [`created with handle ${reply.handle}`] : [];
    });
  }

  /** Applies the package's own commands. */
  configure(node: string, source: SourceFile): void {
    for (const answer of this.control(node, source, false)) this.session.say(`${node}: ${answer}`);
  }

  /** Does something that moves packets. Gives nothing if a loop or the program's fault cut it short. */
  guarded<Result>(span: Span, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof PacketFault || error instanceof NetworkFault)) throw error;
      const diagnostic = error instanceof PacketFault ? errorAt(error.span, error.message) : undefined;
      if (this.session.omittedFailures === 0)
        this.session.complain([diagnostic ?? errorAt(undefined, error.message)]);
      this.session.fail(span, error.message, { kind: "fault", diagnostic });
      return undefined;
    }
  }

  /** Delivers all that is on its way, or what is due until a time. */
  run(span: Span, until?: number): void {
    const step = () => {
      this.network.run(until);
      return true;
    };
    while (this.guarded(span, step) === undefined);
  }

  /** From now on, virtual time keeps up with real time. */
  followTheClock(): void {
    this.start = performance.now();
  }

  /** Takes a frame that a real host has sent. */
  arriveFromOutside(node: string, frame: Uint8Array): void {
    this.unattended(() => {
      this.catchUp();
      this.network.send({ node }, frame);
      this.catchUp();
    });
  }

  catchUp(): void {
    if (this.start === undefined || this.isStopped) return;
    const now = Math.floor((performance.now() - this.start) * 1000);
    // A packet from the prompt is followed to its end at once, which may put virtual time ahead.
    if (this.network.now > now) this.start -= (this.network.now - now) / 1000;
    this.run(this.plan.span, Math.max(now, this.network.now));
    clearTimeout(this.timer);
    const wait = (this.network.nextTime - this.network.now) / 1000;
    if (wait !== Infinity)
      this.timer = setTimeout(() => this.unattended(() => this.catchUp()), Math.ceil(wait));
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.timer);
  }

  /** For work that the event loop calls, where nobody would catch an error. */
  private unattended(work: () => void): void {
    try {
      if (!this.isStopped) work();
    } catch (error) {
      this.stop();
      const [diagnostic] = diagnosticsOf(error, undefined);
      this.session.fail(this.plan.span, `the network has stopped: ${diagnostic?.message}`, { kind: "fault" });
    }
  }

  private open(name: string, listener: DatapathListener): ControlledDevice {
    const device = this.target.open(this.pipeline, listener, this.session.options.seed);
    const log = this.plan.switchLog ? this.logs.openText(`p4s.${name}.log`) : undefined;
    const trace = (port: number, packet: Uint8Array) => {
      const traced = present(device.trace?.(port, packet));
      log?.(this.session.workspace.shown(logEntry(port, packet, traced, this.network.now)));
      return traced;
    };
    return {
      // The embedded switch answers at once.
      apply: (operation) => device.apply(operation) as ControlReply,
      advance: (microseconds) => device.advance(microseconds),
      trace,
      send(port, packet) {
        if (log === undefined) return device.send(port, packet);
        const { fault } = trace(port, packet);
        if (fault !== undefined) throw fault;
      },
    };
  }
}
