import type { Pipeline } from "../../arch/architecture.js";
import { present } from "../../base/invariant.js";
import type { DatapathListener } from "../../engine/datapath.js";
import { DEAF } from "../deaf.js";
import { printDuration } from "../../script/duration.js";
import { EmbeddedTarget } from "../embedded/embedded-target.js";
import type { ProgramFile, Target } from "../target.js";
import { Arrivals } from "./arrivals.js";
import type { Attachment } from "./attachment.js";
import { TargetLost, type Device, type DeviceListener, type Driver } from "./device.js";
import { ExternalSwitch } from "./external-switch.js";
import { Forecast } from "./forecast.js";
import type { Timeouts } from "./settings.js";

export interface ExternalOptions {
  /** Ends the test that is running. */
  readonly signal?: AbortSignal;
  /** For each test, from when its switch is ready. */
  readonly testTimeoutMs?: number;
}

/** A switch outside this process, of any kind. It runs one test at a time. */
export class ExternalTarget implements Target {
  readonly reference = new EmbeddedTarget();
  private readonly files = new WeakMap<Pipeline, ProgramFile>();

  constructor(
    readonly driver: Driver,
    private readonly timeouts: Timeouts,
    private readonly options: ExternalOptions = {},
  ) {}

  introduce(pipeline: Pipeline, file: ProgramFile): void {
    this.files.set(pipeline, file);
  }

  async open(pipeline: Pipeline, listener: DatapathListener): Promise<ExternalSwitch> {
    const file = present(this.files.get(pipeline), "the file of a program");
    const forecast = new Forecast();
    await forecast.open(this.reference, pipeline);

    const test = new AbortController();
    const { signal } = test;
    const arrivals = new Arrivals(signal);
    const events: DeviceListener = {
      packet(port, bytes) {
        if (signal.aborted) return;
        listener.transmit(port, bytes, bytes.length);
        arrivals.add();
      },
      fail: (error) => test.abort(error),
    };
    const interrupt = () => test.abort(new TargetLost("the run was interrupted"));
    let device: Device | undefined;
    let timer: NodeJS.Timeout | undefined;
    const release = async () => {
      clearTimeout(timer);
      this.options.signal?.removeEventListener("abort", interrupt);
      test.abort(new TargetLost("the switch has been closed"));
      await device?.close();
    };

    if (this.options.signal?.aborted) interrupt();
    this.options.signal?.addEventListener("abort", interrupt);
    try {
      signal.throwIfAborted();
      device = await this.driver.open({ pipeline, file }, events, signal);
      timer = this.limit(test);
      return new ExternalSwitch({ device, arrivals, forecast, timeouts: this.timeouts, signal, release });
    } catch (error) {
      await release();
      throw error;
    }
  }

  /** Loads the program, to learn that the target can be reached, and within which limits. */
  async attachment(pipeline: Pipeline): Promise<Attachment> {
    const device = await this.open(pipeline, DEAF);
    await device.close();
    return device.attachment;
  }

  isReachable(pipeline: Pipeline): Promise<boolean> {
    return this.attachment(pipeline).then(
      () => true,
      () => false,
    );
  }

  close(): Promise<void> {
    return this.driver.close();
  }

  private limit(test: AbortController): NodeJS.Timeout | undefined {
    const { testTimeoutMs = Infinity } = this.options;
    if (testTimeoutMs === Infinity) return undefined;
    const message = `the test did not end within ${printDuration(Math.round(testTimeoutMs * 1000))}`;
    return setTimeout(
      () => test.abort(new TargetLost(message, "allow it more time with --timeout")),
      testTimeoutMs,
    );
  }
}
