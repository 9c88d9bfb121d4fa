import { Refusal } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import { CODE } from "../../p4runtime/status.js";
import {
  TargetLost,
  type Device,
  type DeviceListener,
  type Driver,
  type LoadableProgram,
} from "../external/device.js";
import type { P4RuntimeSettings } from "../external/p4runtime-settings.js";
import { within } from "../external/within.js";
import { Session } from "./client/session.js";
import type { StreamListener, StreamUpdate } from "./client/stream.js";
import { RemoteControl } from "./control/control.js";
import { pipelineFor, type DevicePipeline } from "./pipeline.js";
import { openControllerPorts } from "./ports/controller-ports.js";
import { openInterfacePorts } from "./ports/interface-ports.js";
import type { PortLink } from "./ports/link.js";
import { openServedPorts } from "./ports/served-ports.js";

/** Makes room for STF's priority 0, and for those of `table_add` above 10000, which rank below it. */
const PRIORITY_SHIFT = 1_000_000;

function take(update: StreamUpdate, link: PortLink): void {
  if (update.case === "packet") link.packetIn?.(update.value);
  if (update.case === "error")
    throw new TargetLost(`the device refuses a packet-out: ${update.value.message}`);
  if (update.case === "arbitration" && (update.value.status?.code ?? CODE.OK) !== CODE.OK) {
    throw new TargetLost("another controller has become the device's primary");
  }
}

function streamListener(link: PortLink, listener: DeviceListener): StreamListener {
  const fail = (error: Error) =>
    listener.fail(error instanceof TargetLost ? error : new TargetLost(error.message));
  return {
    received(update) {
      try {
        take(update, link);
      } catch (error) {
        fail(error as Error);
      }
    },
    ended: fail,
  };
}

/** Any P4Runtime device. It stays the primary from one test to the next. */
export class P4RuntimeDriver implements Driver {
  private session: Session | undefined;
  private readonly pipelines = new WeakMap<object, DevicePipeline>();

  constructor(private readonly settings: P4RuntimeSettings) {}

  async open(program: LoadableProgram, listener: DeviceListener, signal: AbortSignal): Promise<Device> {
    const { address, timeouts } = this.settings;
    const late = () =>
      new TargetLost(`the device at ${address} was not ready in time`, "see 'timeouts.connect'");
    const control = await within(this.prepare(program), timeouts.connect, late, signal).catch(
      async (error: unknown) => {
        // A reset that is still under way must not reach into the next test.
        await this.close();
        throw error;
      },
    );
    const { session } = control;
    const link = await this.openPorts(control, program, listener);
    session.stream.listener = streamListener(link, listener);
    return {
      ports: link.ports,
      lengthsAt: link.lengthsAt,
      addsBytes: link.addsBytes,
      apply: (operation) => control.apply(operation),
      send: link.send,
      drain: link.drain,
      ping: () => session.ping(),
      async close() {
        session.stream.listener = undefined;
        link.close();
      },
    };
  }

  async close(): Promise<void> {
    const { session } = this;
    this.session = undefined;
    await session?.close();
  }

  private async prepare(program: LoadableProgram): Promise<RemoteControl> {
    if (this.session?.stream.ending !== undefined) await this.close();
    const isNew = this.session === undefined;
    const session = (this.session ??= new Session(this.settings));
    if (isNew) await session.becomePrimary();
    const pipeline =
      this.pipelines.get(program.pipeline) ?? (await pipelineFor(session, this.settings, program));
    this.pipelines.set(program.pipeline, pipeline);
    const control = new RemoteControl(session, {
      ...pipeline,
      schema: program.pipeline,
      priorityShift: PRIORITY_SHIFT,
    });
    await control.apply({ kind: "resetState" }).catch((error: unknown) => {
      throw error instanceof Refusal ? new TargetLost(`cannot empty the device: ${error.message}`) : error;
    });
    return control;
  }

  private async openPorts(
    control: RemoteControl,
    { pipeline }: LoadableProgram,
    listener: DeviceListener,
  ): Promise<PortLink> {
    const { ports } = this.settings;
    const { session, binding } = control;
    switch (ports.via) {
      case "serve":
        return openServedPorts(
          session.channel,
          listener,
          present([...pipeline.program.blocks.values()][0]).span,
        );
      case "controller":
        return openControllerPorts(session.stream, binding.p4info, ports, listener);
      case "interfaces":
        return openInterfacePorts(control, ports, listener);
    }
  }
}
