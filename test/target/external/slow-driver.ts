import type { Pipeline } from "../../../src/arch/architecture.js";
import type { ControlOperation, ControlReply } from "../../../src/control/operations.js";
import { DEAF } from "../../../src/target/deaf.js";
import { EmbeddedTarget } from "../../../src/target/embedded/embedded-target.js";
import type { Attachment } from "../../../src/target/external/attachment.js";
import type { Device, DeviceListener, Driver } from "../../../src/target/external/device.js";
import { ExternalTarget, type ExternalOptions } from "../../../src/target/external/external-target.js";
import type { Timeouts } from "../../../src/target/external/settings.js";

export interface Quirks extends Attachment {
  /** What the switch runs instead of the program that it is given. */
  readonly pipeline?: Pipeline;
  readonly seed?: number;
  /** How long a packet waits before the switch looks at it. Without it, the switch can tell when it is done. */
  readonly latencyMs?: number;
  /** How far its clock moves with each packet. */
  readonly microseconds?: number;
  readonly onPacket?: (listener: DeviceListener, bytes: Uint8Array) => void;
  /** May throw, or give another operation to carry out. */
  readonly onOperation?: (operation: ControlOperation) => ControlOperation;
  readonly onReply?: (reply: ControlReply) => ControlReply;
  readonly ping?: () => Promise<void>;
}

/** A switch that works in its own time, as a real one does. */
export class SlowDriver implements Driver {
  openDevices = 0;
  private readonly embedded: EmbeddedTarget;

  constructor(private readonly quirks: Quirks) {
    this.embedded = new EmbeddedTarget({ seed: quirks.seed });
  }

  open({ pipeline }: { pipeline: Pipeline }, listener: DeviceListener): Promise<Device> {
    const {
      latencyMs,
      microseconds = 0,
      ports,
      lengthsAt,
      addsBytes,
      onPacket,
      onOperation,
      onReply,
      ping,
    } = this.quirks;
    const transmit = (port: number, buffer: Uint8Array, length: number) =>
      listener.packet(port, buffer.slice(0, length));
    const inner = this.embedded.open(this.quirks.pipeline ?? pipeline, { ...DEAF, transmit });
    this.openDevices++;
    return Promise.resolve({
      ports,
      lengthsAt,
      addsBytes,
      async apply(operation) {
        const reply = await inner.apply(onOperation?.(operation) ?? operation);
        return onReply?.(reply) ?? reply;
      },
      send(port, bytes) {
        function process(): void {
          void inner.advance(microseconds);
          void inner.send(port, bytes);
          onPacket?.(listener, bytes);
        }
        if (latencyMs === undefined) process();
        else setTimeout(process, latencyMs);
      },
      ping: ping ?? (() => Promise.resolve()),
      close: () => Promise.resolve(void this.openDevices--),
    });
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}

export function slowTarget(quirks: Quirks, timeouts: Partial<Timeouts> = {}, options?: ExternalOptions) {
  const driver = new SlowDriver(quirks);
  const target = new ExternalTarget(
    driver,
    { connect: 5000, reply: 5000, packet: 5000, quiet: 30, ...timeouts },
    options,
  );
  return { driver, target };
}
