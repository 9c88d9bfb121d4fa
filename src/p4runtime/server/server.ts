import { X509Certificate } from "node:crypto";
import { createSecureContext } from "node:tls";
import { Server, ServerCredentials, logVerbosity, setLogVerbosity } from "@grpc/grpc-js";
import { refuse } from "../../base/diagnostics.js";
import { Ports } from "../generated/ports_pb.js";
import { P4Runtime } from "../generated/service_pb.js";
import { StatusError } from "../status.js";
import { p4runtimeService } from "./p4runtime-service.js";
import { PortCaptures } from "./port-captures.js";
import { PortInterfaces } from "./port-interfaces.js";
import { portsService } from "./ports-service.js";
import { guardedDefinitionOf } from "./request-size.js";
import { ServedSwitch, type PortWatcher, type SwitchOptions } from "./served-switch.js";

const GRPC_OPTIONS = {
  // A device config may be large.
  "grpc.max_receive_message_length": 64 * 2 ** 20,
  "grpc.max_concurrent_streams": 256,
  // Pings find a controller that has vanished, so that a backup can take its place.
  "grpc.keepalive_time_ms": 30_000,
  "grpc.keepalive_timeout_ms": 60_000,
};

/** In PEM. With `clientCa`, only a client with a certificate that it has signed gets in. */
export interface TlsOptions {
  readonly certificate: Buffer;
  readonly key: Buffer;
  readonly clientCa?: Buffer;
}

export interface ServerOptions extends SwitchOptions {
  /** Loopback by default. */
  readonly host?: string;
  /** By default any that is free. */
  readonly port?: number;
  readonly tls?: TlsOptions;
  /** The Linux interface of each port that has one. */
  readonly interfaces?: ReadonlyMap<number, string>;
  readonly pcapFolder?: string;
}

export interface RunningServer {
  /** HOST:PORT */
  readonly address: string;
  /** Runs a packet to its end. Throws a `StatusError` if it cannot be run, or the program fails on it. */
  send(port: number, packet: Uint8Array): void;
  /** Gives a function that ends the watching. */
  watch(watcher: PortWatcher): () => void;
  close(): void;
}

function credentialsOf(tls: TlsOptions | undefined): ServerCredentials {
  if (tls === undefined) return ServerCredentials.createInsecure();
  const { certificate, key, clientCa } = tls;
  try {
    createSecureContext({ cert: certificate, key });
    new X509Certificate(clientCa ?? certificate);
  } catch (error) {
    refuse(
      undefined,
      `cannot use these TLS files: ${(error as Error).message}`,
      "give certificates and their key in PEM",
    );
  }
  return ServerCredentials.createSsl(
    clientCa ?? null,
    [{ cert_chain: certificate, private_key: key }],
    clientCa !== undefined,
  );
}

function listen(server: Server, address: string, credentials: ServerCredentials): Promise<number> {
  return new Promise<number>((resolve, reject) => {
    server.bindAsync(address, credentials, (error, port) => (error ? reject(error) : resolve(port)));
  }).catch((error: Error) => {
    const cause = error.message.includes("EADDRINUSE") ? "the address is in use" : error.message;
    return refuse(undefined, `cannot listen on ${address}: ${cause}`);
  });
}

function openSwitch(options: SwitchOptions): ServedSwitch {
  try {
    return new ServedSwitch(options);
  } catch (error) {
    if (error instanceof StatusError) refuse(undefined, error.message);
    throw error;
  }
}

/** Starts a P4Runtime switch. Throws an InputError for options that cannot be met. */
export async function startServer(options: ServerOptions = {}): Promise<RunningServer> {
  const {
    host = "127.0.0.1",
    port = 0,
    interfaces = new Map<number, string>(),
    warn = () => undefined,
  } = options;
  // gRPC would print what we report ourselves.
  if (process.env["GRPC_VERBOSITY"] === undefined) setLogVerbosity(logVerbosity.NONE);
  const credentials = credentialsOf(options.tls);
  const served = openSwitch(options);
  const server = new Server(GRPC_OPTIONS);
  const live = new PortInterfaces(served, warn);
  let captures: PortCaptures | undefined;
  const close = () => {
    served.watchers.clear();
    server.forceShutdown();
    for (const part of [live, captures, served]) part?.close();
  };
  try {
    server.addService(guardedDefinitionOf(P4Runtime), p4runtimeService(served));
    server.addService(guardedDefinitionOf(Ports), portsService(served));
    const address = `${host}:${await listen(server, `${host}:${port}`, credentials)}`;
    served.watchers.add(live);
    for (const [number, name] of interfaces) await live.attach(number, name);
    // Last, so that a start that fails overwrites no capture.
    if (options.pcapFolder !== undefined)
      served.watchers.add((captures = new PortCaptures(options.pcapFolder, interfaces, warn)));
    const watch = (watcher: PortWatcher) => {
      served.watchers.add(watcher);
      return () => void served.watchers.delete(watcher);
    };
    return { address, send: (ingress, packet) => served.receive(ingress, packet), watch, close };
  } catch (error) {
    close();
    throw error;
  }
}
