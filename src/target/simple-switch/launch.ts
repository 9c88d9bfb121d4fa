import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { connect, createServer, type AddressInfo, type NetConnectOpts, type Socket } from "node:net";
import path from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { TargetLost, type DeviceListener } from "../external/device.js";
import { within } from "../external/within.js";
import { Child, type Ending } from "./child.js";
import { ControlPort } from "./control-port.js";
import { PacketPort } from "./packet-port.js";
import { inScratchFolder } from "./scratch-folder.js";
import type { SimpleSwitchSettings } from "./settings.js";

const LOOPBACK = "127.0.0.1";
const RETRY_MS = 4;
/** How long a switch that has hung up gets to exit, so that the cause can be told. */
const LAST_WORDS_MS = 500;
const PROGRAM = "program.json";
const PACKETS = "packets";

export interface RunningSwitch {
  readonly child: Child;
  readonly control: ControlPort;
  readonly packets: PacketPort;
  stop(): Promise<void>;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, LOOPBACK);
  await once(server, "listening").catch((error: Error) => {
    throw new TargetLost(`there is no port on ${LOOPBACK} for simple_switch: ${error.message}`);
  });
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** One start of simple_switch, and all that has to be undone after it. */
class Launch {
  private readonly life = new AbortController();
  private readonly sockets: Socket[] = [];
  private readonly child: Child;
  /** Tells this switch from any other that may have taken its control port. */
  private readonly notifications: string;

  constructor(
    private readonly settings: SimpleSwitchSettings,
    private readonly listener: DeviceListener,
    private readonly folder: string,
    private readonly port: number,
  ) {
    this.notifications = `ipc://${path.join(folder, "events")}`;
    const args = [
      ...["--thrift-port", String(port)],
      ...["--packet-in", `ipc://${path.join(folder, PACKETS)}`],
      ...["--notifications-addr", this.notifications],
      path.join(folder, PROGRAM),
      ...(settings.arguments.length > 0 ? ["--", ...settings.arguments] : []),
    ];
    this.child = new Child(settings.command, args);
    void this.child.ended.then((ending) => this.lose(ending));
  }

  async connect(): Promise<RunningSwitch> {
    const socket = await this.reach({ path: path.join(this.folder, PACKETS) });
    const packets = new PacketPort(socket, (port, bytes) => this.listener.packet(port, bytes));
    // It answers here only once all its services are in place.
    await packets.roundTrip();
    const control = new ControlPort(await this.reach({ host: LOOPBACK, port: this.port }));
    const info = (await control.call("standard", "bm_mgmt_get_info")).field(0);
    if (info.optional(3)?.text !== this.notifications) {
      throw new TargetLost(`another switch has taken port ${this.port}`, "run the test again");
    }
    return { child: this.child, control, packets, stop: () => this.stop() };
  }

  async stop(): Promise<void> {
    this.life.abort();
    for (const socket of this.sockets) socket.destroy();
    await this.child.stop();
  }

  private lose({ description, wasNotFound }: Ending): void {
    if (this.life.signal.aborted) return;
    const hint = wasNotFound
      ? "put it on PATH, or name it as 'command' in a target file"
      : this.child.lastWords;
    this.listener.fail(new TargetLost(`${this.settings.command} ${description}`, hint));
  }

  private async reach(address: NetConnectOpts): Promise<Socket> {
    const { signal } = this.life;
    for (;;) {
      const socket = connect(address).on("error", () => undefined);
      try {
        await once(socket, "connect", { signal });
        this.sockets.push(socket);
        const hangUp = () => this.lose({ description: "closed its connection" });
        return socket.on("close", () => setTimeout(hangUp, LAST_WORDS_MS).unref());
      } catch {
        socket.destroy();
        await delay(RETRY_MS, undefined, { signal });
      }
    }
  }
}

/** Starts a simple_switch on a program. Its files are gone as soon as it runs, so that no crash can leave them. */
export function launch(
  settings: SimpleSwitchSettings,
  json: string,
  listener: DeviceListener,
  signal: AbortSignal,
): Promise<RunningSwitch> {
  return inScratchFolder(async (folder) => {
    writeFileSync(path.join(folder, PROGRAM), json);
    const attempt = new Launch(settings, listener, folder, await freePort());
    const hint = "it must have been built with Thrift and nanomsg; see also 'timeouts.connect'";
    const late = () => new TargetLost(`${settings.command} did not get ready in time`, hint);
    try {
      return await within(attempt.connect(), settings.timeouts.connect, late, signal);
    } catch (error) {
      await attempt.stop();
      throw error;
    }
  });
}
