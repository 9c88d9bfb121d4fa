import { mkdirSync } from "node:fs";
import path from "node:path";
import { InputError, refuse, type Diagnostic } from "../../base/diagnostics.js";
import { causeOfFileError } from "../../base/files.js";
import { CaptureWriter } from "../../capture/write-capture.js";
import type { PortWatcher } from "./served-switch.js";
import { epochMicroseconds } from "./wall-clock.js";

/** PSA has four billion ports, and each file holds a descriptor. */
const MAX_FILES = 1024;

/** Writes NAME_in.pcap and NAME_out.pcap, as simple_switch does. NAME is the port's interface, or "portN". */
export class PortCaptures implements PortWatcher {
  private readonly writers = new Map<string, CaptureWriter>();
  private hasFailed = false;

  constructor(
    private readonly folder: string,
    private readonly names: ReadonlyMap<number, string>,
    private readonly warn: (diagnostic: Diagnostic) => void,
  ) {
    try {
      mkdirSync(folder, { recursive: true });
    } catch (error) {
      refuse(folder, `cannot make the folder '${folder}': ${causeOfFileError(error)}`);
    }
    for (const port of names.keys()) {
      this.writerFor(port, "in");
      this.writerFor(port, "out");
    }
  }

  arrived(port: number, packet: Uint8Array): void {
    this.add(port, "in", packet);
  }

  left(port: number, packet: Uint8Array): void {
    this.add(port, "out", packet);
  }

  close(): void {
    for (const writer of this.writers.values()) writer.close();
    this.writers.clear();
  }

  /** A full disk stops the capture, and not the switch. */
  private add(port: number, direction: "in" | "out", packet: Uint8Array): void {
    if (this.hasFailed) return;
    try {
      this.writerFor(port, direction).add(packet, epochMicroseconds());
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.hasFailed = true;
      for (const diagnostic of error.diagnostics)
        this.warn({ ...diagnostic, hint: "no more packets are captured" });
    }
  }

  private writerFor(port: number, direction: "in" | "out"): CaptureWriter {
    const name = `${this.names.get(port) ?? `port${port}`}_${direction}.pcap`;
    const known = this.writers.get(name);
    if (known !== undefined) return known;
    if (this.writers.size >= MAX_FILES) refuse(this.folder, `cannot capture to more than ${MAX_FILES} files`);
    const writer = new CaptureWriter(path.join(this.folder, name));
    this.writers.set(name, writer);
    return writer;
  }
}
