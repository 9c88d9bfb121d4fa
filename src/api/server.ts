import { Refusal } from "../base/diagnostics.js";
import { startServer } from "../p4runtime/server/server.js";
import { StatusError } from "../p4runtime/status.js";
import { Inbox } from "../target/p4runtime/client/inbox.js";
import { guarded } from "./boundary.js";
import { wholeNumber } from "./entries.js";
import { StfError } from "./error.js";
import type { ServeOptions, Server } from "./p4runtime-types.js";
import { pipelineOf } from "./program.js";
import { bytesOf } from "./snippets.js";
import type { Packet, Program } from "./types.js";
import { millisecondsOf } from "./waiting.js";

const MAX_WORD = 2 ** 32 - 1;

export async function serveProgram(program: Program | undefined, options: ServeOptions): Promise<Server> {
  const pipeline = program && pipelineOf(program);
  const running = await startServer({
    program: pipeline && { pipeline },
    port: wholeNumber(options.port ?? 0, "port", 0xffff),
    deviceId: BigInt(wholeNumber(options.deviceId ?? 1, "device id", Number.MAX_SAFE_INTEGER)),
    cpuPort: options.cpuPort === undefined ? undefined : wholeNumber(options.cpuPort, "CPU port", MAX_WORD),
    seed: wholeNumber(options.seed ?? 0, "seed", MAX_WORD),
  });
  const others = new Inbox<Packet>();
  /** Set while a packet of `send` runs. */
  let own: Packet[] | undefined;
  let isOpen = true;
  running.watch({
    left(port, bytes) {
      const packet = { port, bytes: new Uint8Array(bytes) };
      if (own === undefined) others.put(packet);
      else own.push(packet);
    },
  });

  function bytesFrom(packet: Uint8Array | string): Uint8Array {
    if (pipeline !== undefined) return bytesOf(packet, pipeline);
    if (packet instanceof Uint8Array) return new Uint8Array(packet);
    throw new Refusal("a server that was started without a program takes packets only as bytes");
  }

  function send(port: number, packet: Uint8Array | string): Packet[] {
    if (!isOpen) throw new Refusal("the server is closed");
    const outputs: Packet[] = (own = []);
    try {
      running.send(port, bytesFrom(packet));
      return outputs;
    } catch (error) {
      if (!(error instanceof StatusError && error.code === "ABORTED")) throw error;
      throw new StfError("fault", error.message, [{ severity: "error", message: error.message }]);
    } finally {
      own = undefined;
    }
  }

  return {
    address: running.address,
    send: (port, packet) => guarded(() => send(port, packet)),
    nextOutput: (timeout) => guarded(() => others.take(millisecondsOf(timeout))),
    async close() {
      if (isOpen) running.close();
      isOpen = false;
      others.fail(new Refusal("the server is closed"));
    },
  };
}
