import { setTimeout as delay } from "node:timers/promises";
import type { Pipeline } from "../../arch/architecture.js";
import type { ControlOperation, ControlReply } from "../../control/operations.js";
import { DONE } from "../embedded/replies.js";
import type { Device, DeviceListener, Driver, LoadableProgram } from "../external/device.js";
import { Unsupported } from "../target.js";
import { applyOperation } from "./apply-operation.js";
import { bmv2JsonOf } from "./compile.js";
import { launch, type RunningSwitch } from "./launch.js";
import { MOST_PACKET_BYTES } from "./packet-port.js";
import type { Remote } from "./remote.js";
import type { SimpleSwitchSettings } from "./settings.js";
import { matchTypesIn, type MatchTypes } from "./values.js";

class SimpleSwitch implements Device {
  private restarting: Promise<void> | undefined;

  constructor(
    private running: RunningSwitch,
    private readonly start: () => Promise<RunningSwitch>,
    private readonly loaded: Omit<Remote, "control">,
  ) {}

  async apply(operation: ControlOperation): Promise<ControlReply> {
    if (operation.kind !== "resetState") {
      return applyOperation({ ...this.loaded, control: this.running.control }, operation);
    }
    await (this.restarting = this.restart());
    return DONE;
  }

  send(port: number, packet: Uint8Array): void {
    if (packet.length > MOST_PACKET_BYTES) {
      throw new Unsupported(`simple_switch takes no packet longer than ${MOST_PACKET_BYTES} bytes`);
    }
    this.running.packets.send(port, packet);
  }

  async drain(): Promise<void> {
    const { packets, child } = this.running;
    await packets.roundTrip();
    while (child.isBusy()) await delay(1);
    await packets.roundTrip();
  }

  ping(): Promise<void> {
    return this.running.packets.roundTrip();
  }

  async close(): Promise<void> {
    await this.restarting?.catch(() => undefined);
    await this.running.stop();
  }

  /** Its own reset keeps clone sessions, value sets and more. */
  private async restart(): Promise<void> {
    await this.running.stop();
    this.running = await this.start();
  }
}

/** Starts a simple_switch for each test. Nothing less leaves it clean. */
export class SimpleSwitchDriver implements Driver {
  private readonly compiled = new WeakMap<Pipeline, { json: string; matchTypes: MatchTypes }>();

  constructor(private readonly settings: SimpleSwitchSettings) {}

  async open(loadable: LoadableProgram, listener: DeviceListener, signal: AbortSignal): Promise<Device> {
    const { program, resources } = loadable.pipeline;
    if (program.packageName !== "V1Switch") {
      throw new Unsupported(
        `simple_switch runs only v1model, and this program is for ${program.packageName}`,
      );
    }
    const { json, matchTypes } = await this.compile(loadable, signal);
    const start = () => launch(this.settings, json, listener, signal);
    return new SimpleSwitch(await start(), start, { program, resources, matchTypes });
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  private async compile({ pipeline, file }: LoadableProgram, signal: AbortSignal) {
    let compiled = this.compiled.get(pipeline);
    if (compiled === undefined) {
      const json = await bmv2JsonOf(file, this.settings.compiler, signal);
      this.compiled.set(pipeline, (compiled = { json, matchTypes: matchTypesIn(json) }));
    }
    return compiled;
  }
}
