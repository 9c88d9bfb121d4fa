import { refuse, warningAt, type Diagnostic } from "../../base/diagnostics.js";
import { openInterface, type LiveInterface } from "../../capture/live/live-interface.js";
import { statusOf } from "../status.js";
import type { PortWatcher, ServedSwitch } from "./served-switch.js";

/** Joins ports to Linux interfaces. */
export class PortInterfaces implements PortWatcher {
  private readonly interfaces = new Map<number, LiveInterface>();
  private readonly warned = new Set<string>();

  constructor(
    private readonly served: ServedSwitch,
    private readonly warn: (diagnostic: Diagnostic) => void,
  ) {}

  async attach(port: number, name: string): Promise<void> {
    const portWidth = this.served.pipelines.forwarding?.ports.portWidth ?? 32;
    if (port >= 2 ** portWidth)
      refuse(undefined, `there is no port ${port}: a port of this program has ${portWidth} bits`);
    this.interfaces.set(port, await openInterface(name, (packet) => this.receive(port, packet)));
  }

  left(port: number, packet: Uint8Array): void {
    try {
      this.interfaces.get(port)?.send(packet);
    } catch (error) {
      this.warnOnce(error);
    }
  }

  close(): void {
    for (const live of this.interfaces.values()) live.close();
    this.interfaces.clear();
  }

  private receive(port: number, packet: Uint8Array): void {
    try {
      // A switch without a pipeline drops what arrives.
      if (this.served.pipelines.forwarding) this.served.receive(port, packet);
    } catch (error) {
      // The switch has told of a fault of the program.
      if (statusOf(error).code !== "ABORTED") this.warnOnce(error);
    }
  }

  private warnOnce(error: unknown): void {
    const { message } = statusOf(error);
    if (!this.warned.has(message)) this.warn(warningAt(undefined, message, "such packets are dropped"));
    this.warned.add(message);
  }
}
