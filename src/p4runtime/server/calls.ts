// What all of the server's calls share.
import type { EventEmitter } from "node:events";
import { Metadata, type ServerDuplexStream, type StatusObject } from "@grpc/grpc-js";
import { CODE, StatusError, statusOf } from "../status.js";
import { BatchError, shorten } from "./batches.js";

const MAX_OPEN_CALLS = 64;

/** What a message costs while it waits, besides its bytes. */
const MESSAGE_OVERHEAD = 256;

export function grpcStatusOf(error: unknown): StatusObject {
  const { code, message } = statusOf(error);
  const metadata = new Metadata();
  const details = error instanceof BatchError ? error.details() : undefined;
  if (details !== undefined) metadata.set("grpc-status-details-bin", Buffer.from(details));
  return { code: CODE[code], details: shorten(message), metadata };
}

/** Limits how many streaming calls of one kind are open, as each may hold a backlog. */
export class OpenCalls {
  private count = 0;

  /** Ends the call if it is one too many. */
  admit(call: EventEmitter): boolean {
    if (this.count >= MAX_OPEN_CALLS) {
      const message = `${MAX_OPEN_CALLS} calls of this kind are open already`;
      call.emit("error", grpcStatusOf(new StatusError("RESOURCE_EXHAUSTED", message)));
      return false;
    }
    this.count++;
    call.once("close", () => this.count--);
    return true;
  }
}

/** The server's end of a two-way stream. It counts what the client has not yet taken. */
export class Channel<Request> {
  /** In bytes. */
  backlog = 0;
  private isOpen = true;

  constructor(
    private readonly call: ServerDuplexStream<Request, Uint8Array>,
    private readonly handlers: { receive(request: Request): void; closed(): void; sent?(): void },
  ) {
    call.on("data", (request: Request) => {
      try {
        if (this.isOpen) handlers.receive(request);
      } catch (error) {
        this.abort(error);
      }
    });
    call.on("end", () => this.close(() => call.end()));
    call.on("cancelled", () => this.close());
  }

  send(message: Uint8Array): void {
    if (!this.isOpen) return;
    const cost = message.length + MESSAGE_OVERHEAD;
    this.backlog += cost;
    this.call.write(message, () => {
      this.backlog -= cost;
      this.handlers.sent?.();
    });
  }

  /** Ends the call with a status, which follows what was sent before. */
  abort(error: unknown): void {
    this.close(() => this.call.emit("error", grpcStatusOf(error)));
  }

  private close(finish?: () => void): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.handlers.closed();
    finish?.();
  }
}
