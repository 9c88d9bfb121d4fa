import fs from "node:fs";
import path from "node:path";
import { CaptureWriter } from "../../capture/write-capture.js";
import type { Endpoint } from "../../network/topology.js";
import { showBytes, traceTree } from "../../run/traces/tree.js";
import { walk } from "../../run/traces/walk.js";
import type { TracedPacket } from "../../target/target.js";
import { attempt } from "../package/file-errors.js";
import type { Session } from "../session.js";

const DEFAULT_FOLDER = "p4app_logs";

/** Where logs and captures go. If we made it and it stays empty, it is removed. */
export class LogFolder {
  /** Whether the manifest or the user has asked for logs. */
  readonly isWanted: boolean;
  private readonly folder: string;
  private readonly captures = new Map<string, CaptureWriter>();

  constructor(
    isAsked: boolean,
    private readonly session: Session,
  ) {
    const { logFolder, exec } = session.options;
    const folder = (this.folder = logFolder ?? DEFAULT_FOLDER);
    this.isWanted = isAsked || logFolder !== undefined;
    if (!isAsked && !exec) return;
    session.environment.set("P4APP_LOGDIR", path.resolve(folder));
    let isNew: boolean;
    try {
      isNew = attempt("write", folder, () => fs.mkdirSync(folder, { recursive: true })) !== undefined;
    } catch (error) {
      // Commands may have no use for it.
      if (this.isWanted) throw error;
      return;
    }
    session.atEnd(() => {
      if (!fs.existsSync(folder)) return;
      const isEmpty = fs.readdirSync(folder).length === 0;
      if (isEmpty && isNew) fs.rmdirSync(folder);
      if (!isEmpty && (isNew || this.isWanted)) session.say(`logs are in ${folder}`);
    });
  }

  /** Gives a function that adds to the file. */
  openText(name: string): (text: string) => void {
    const file = path.join(this.folder, name);
    let descriptor: number | undefined = attempt("write", file, () => fs.openSync(file, "w"));
    const close = () => {
      if (descriptor !== undefined) fs.closeSync(descriptor);
      descriptor = undefined;
    };
    this.session.atEnd(close);
    return (text) => {
      try {
        if (descriptor !== undefined) fs.writeFileSync(descriptor, text);
      } catch (error) {
        close();
        this.session.warn(file, `the log is cut short: ${(error as Error).message}`);
      }
    };
  }

  /** The capture of one direction of a switch's port, named as BMv2 names it under Mininet. */
  captureOf({ node, port }: Endpoint, direction: "in" | "out"): CaptureWriter {
    const name = `${node}-eth${port}_${direction}.pcap`;
    const known = this.captures.get(name);
    if (known !== undefined) return known;
    const capture = new CaptureWriter(path.join(this.folder, name));
    this.captures.set(name, capture);
    this.session.atEnd(() => capture.close());
    return capture;
  }
}

/** A packet's way through one switch, for its log. */
export function logEntry(
  port: number,
  packet: Uint8Array,
  traced: TracedPacket,
  microseconds: number,
): string {
  const lines = [`[${(microseconds / 1e6).toFixed(6)}] packet into port ${port}: ${showBytes(packet)}`];
  for (const { item, depth } of walk(traceTree(traced), ({ children }) => children)) {
    const place = item.at === undefined ? "" : `   ${path.basename(item.at.file)}:${item.at.line}`;
    lines.push(`${"  ".repeat(Math.min(depth, 20) + 1)}${item.label} ${item.text}`.trimEnd() + place);
  }
  return `${lines.join("\n")}\n\n`;
}
