import { spawn, type ChildProcess } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { causeOfFileError } from "../../base/files.js";

const MOST_OUTPUT = 4000;
const LINES_SHOWN = 8;

export interface Ending {
  readonly status?: number;
  /** Such as "exited with status 1". */
  readonly description: string;
  readonly wasNotFound?: boolean;
}

/** Kills a process when this one ends, however it ends: that closes the pipe from which the guard reads. */
function guard(pid: number): ChildProcess {
  const script = 'read -r line; kill -9 "$0"';
  const child = spawn("/bin/sh", ["-c", script, String(pid)], { stdio: ["pipe", "ignore", "ignore"] });
  return child.on("error", () => undefined);
}

/** Another program, started without a shell. It never outlives this process. */
export class Child {
  readonly ended: Promise<Ending>;
  private readonly process: ChildProcess;
  private output = "";

  constructor(command: string, args: readonly string[], cwd?: string) {
    const child = spawn(command, args, { cwd, stdio: ["ignore", "pipe", "pipe"] });
    const keep = (text: string) => (this.output = (this.output + text).slice(-MOST_OUTPUT));
    child.stdout.setEncoding("utf8").on("data", keep);
    child.stderr.setEncoding("utf8").on("data", keep);
    const keeper = child.pid === undefined ? undefined : guard(child.pid);
    child.on("exit", () => {
      keeper?.kill("SIGKILL");
      // Its own children may hold the pipes open.
      setTimeout(() => [child.stdout, child.stderr].forEach((pipe) => pipe.destroy()), 200).unref();
    });
    this.process = child;
    this.ended = new Promise((resolve) => {
      child.on("error", (error: NodeJS.ErrnoException) => {
        const description = `could not be started: ${causeOfFileError(error)}`;
        resolve({ description, wasNotFound: error.code === "ENOENT" });
      });
      child.on("close", (status, signal) => {
        if (status === null) resolve({ description: `was ended by ${signal}` });
        else resolve({ status, description: `exited with status ${status}` });
      });
    });
  }

  /** The end of what it has printed. */
  get lastWords(): string | undefined {
    const lines = this.output.split("\n").filter((line) => line.trim() !== "");
    return lines.length === 0 ? undefined : `it printed: ${lines.slice(-LINES_SHOWN).join(" | ")}`;
  }

  /**
   * Whether any of its threads has work. Two looks are needed, since one thread can hand work to another and fall
   * asleep while they are gone through. Where the system does not tell, the answer is no.
   */
  isBusy(): boolean {
    try {
      const first = this.threadStates();
      return /^State:\s+[RD]/m.test(first) || first !== this.threadStates();
    } catch {
      return false;
    }
  }

  async stop(): Promise<void> {
    this.process.kill("SIGKILL");
    await this.ended;
  }

  private threadStates(): string {
    const folder = `/proc/${this.process.pid}/task`;
    const statuses = readdirSync(folder).map((thread) =>
      readFileSync(`${folder}/${thread}/status`, "latin1"),
    );
    return statuses.flatMap((status) => status.match(/^(State|\w+_ctxt_switches):.*/gm) ?? []).join("\n");
  }
}
