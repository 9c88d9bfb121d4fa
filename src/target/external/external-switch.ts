import type { ControlOperation, ControlReply } from "../../control/operations.js";
import { printDuration } from "../../script/duration.js";
import { Unsupported, type Eventually, type Switch } from "../target.js";
import type { Arrivals } from "./arrivals.js";
import { obstacleAt, type Attachment } from "./attachment.js";
import { TargetLost, type Device } from "./device.js";
import type { Exit, Forecast } from "./forecast.js";
import type { Timeouts } from "./settings.js";
import { within } from "./within.js";

export interface Connection {
  readonly device: Device;
  readonly arrivals: Arrivals;
  readonly forecast: Forecast;
  readonly timeouts: Timeouts;
  /** Aborts, with the reason, when the test cannot go on. */
  readonly signal: AbortSignal;
  release(): Promise<void>;
}

/** Makes a switch that works in its own time keep the order of a test's statements. */
export class ExternalSwitch implements Switch {
  /** Whether a packet may be on its way. A switch may also send one of its own accord, so it starts as true. */
  private isStirred = true;
  private hasSent = false;
  /** Once a packet has failed to come, the forecast is not worth long waits. */
  private trustsForecast = true;

  constructor(private readonly connection: Connection) {}

  get attachment(): Attachment {
    return this.connection.device;
  }

  async apply(operation: ControlOperation): Promise<ControlReply> {
    const { device, forecast } = this.connection;
    // Commands and packets take different ways into the switch, so a command could overtake a packet.
    if (this.hasSent && this.isStirred) await this.settle();
    const reply = await this.answerOf(device.apply(operation));
    await forecast.apply(operation);
    return reply;
  }

  /** One packet at a time, so that none overtakes another or overflows a queue. */
  async send(port: number, packet: Uint8Array): Promise<void> {
    const { device, forecast, arrivals, timeouts } = this.connection;
    const exits = await forecast.send(port, packet);
    this.requireAttached(port, packet.length, exits);
    const due = arrivals.count + exits.length;
    this.isStirred = this.hasSent = true;
    await this.answerOf(device.send(port, packet));
    await this.answerOf(device.drain?.());
    const hasCome = await arrivals.reach(due, this.trustsForecast ? timeouts.packet : timeouts.quiet);
    this.trustsForecast &&= hasCome;
  }

  async settle(awaited = 0): Promise<void> {
    const { device, arrivals, timeouts } = this.connection;
    if (arrivals.count < awaited) {
      this.isStirred = true;
      await arrivals.reach(awaited, timeouts.packet);
    }
    if (this.isStirred) await this.awaitQuiet();
    await this.answerOf(device.ping());
    this.isStirred = false;
  }

  advance(): never {
    throw new Unsupported("the clock of an external switch cannot be moved");
  }

  close(): Promise<void> {
    return this.connection.release();
  }

  private async awaitQuiet(): Promise<void> {
    const { device, arrivals, timeouts } = this.connection;
    const limit = Date.now() + timeouts.reply + timeouts.quiet;
    do {
      if (Date.now() > limit) throw new TargetLost("packets keep leaving the target, although none is sent");
      await this.answerOf(device.drain?.());
    } while (await arrivals.next(timeouts.quiet));
  }

  /** A packet that leaves where no one listens would pass for dropped. */
  private requireAttached(entry: number, size: number, exits: readonly Exit[]): void {
    const atEntry = obstacleAt(this.attachment, entry, size);
    if (atEntry !== undefined) throw new Unsupported(`port ${entry} of the target ${atEntry}`);
    for (const { port, length } of exits) {
      const atExit = obstacleAt(this.attachment, port, length);
      if (atExit !== undefined)
        throw new Unsupported(`this packet should leave by port ${port} of the target, which ${atExit}`);
    }
  }

  private async answerOf<T>(call: Eventually<T>): Promise<T> {
    const { signal, timeouts } = this.connection;
    const limit = printDuration(Math.round(timeouts.reply * 1000));
    const late = () => new TargetLost(`the target did not answer within ${limit}`, "see 'timeouts.reply'");
    return within(call, timeouts.reply, late, signal);
  }
}
