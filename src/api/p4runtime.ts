// gRPC loads only when one of these is called.
import { guarded } from "./boundary.js";
import type { ConnectOptions, RemoteSwitch, ServeOptions, Server } from "./p4runtime-types.js";
import type { Program } from "./types.js";

/** Becomes the primary controller of the device at HOST:PORT, which runs `program`. */
export function connect(
  address: string,
  program: Program,
  options: ConnectOptions = {},
): Promise<RemoteSwitch> {
  return guarded(async () => (await import("./remote-switch.js")).connectTo(address, program, options));
}

/** Starts `stf serve` on loopback. Without a program, it waits for a controller to send one. */
export function serve(program?: Program, options: ServeOptions = {}): Promise<Server> {
  return guarded(async () => (await import("./server.js")).serveProgram(program, options));
}
