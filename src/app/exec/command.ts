import { spawn, type ChildProcess } from "node:child_process";
import { existsSync } from "node:fs";
import { constants } from "node:os";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { refuse } from "../../base/diagnostics.js";
import type { Word } from "../../script/syntax.js";
import type { Session } from "../session.js";

/** As a shell reports a command that Ctrl-C ended. */
export const INTERRUPTED = 128 + constants.signals.SIGINT;

/** How long a command has to end after SIGINT. */
const GRACE_MILLISECONDS = 2000;
/** How long to wait for the last output of a command whose children live on. */
const LAST_OUTPUT_MILLISECONDS = 100;
/** Outlives a SIGINT to the process group, to tell how the command took it. */
const SUPERVISOR = 'trap : INT; "$@"; exit $?';

export interface CommandOptions {
  /** The program and arguments that take it into a namespace. */
  readonly prefix?: readonly string[];
  readonly onLine: (line: string, stream: "stdout" | "stderr") => void;
}

/** Waits until something is done, or for so long, whichever comes first. */
async function atMost(milliseconds: number, done: Promise<unknown>): Promise<void> {
  const timer = new AbortController();
  await Promise.race([done, sleep(milliseconds, undefined, { signal: timer.signal })]);
  timer.abort();
}

/** A line for the shell, run in the package's copy and in a process group that ends with the session. */
export class Command {
  /** Its exit status, as a shell gives it. */
  readonly status: Promise<number>;
  isRunning = true;
  private readonly child: ChildProcess;
  private isGroupGone = false;

  constructor(text: string, session: Session, { prefix = [], onLine }: CommandOptions) {
    if (process.platform === "win32") refuse(undefined, "a manifest's commands need a POSIX shell");
    const shell = existsSync("/bin/bash") ? "/bin/bash" : "/bin/sh";
    const [program = "", ...args] = [...prefix, "/bin/sh", "-c", SUPERVISOR, "sh", shell, "-c", text];
    const child = spawn(program, args, {
      cwd: session.workspace.folder,
      env: { ...process.env, ...Object.fromEntries(session.environment) },
      stdio: ["ignore", "pipe", "pipe"],
      detached: true,
    });
    this.child = child;
    for (const stream of ["stdout", "stderr"] as const) {
      createInterface({ input: child[stream], crlfDelay: Infinity }).on("line", (line) =>
        onLine(line, stream),
      );
    }
    const closed = new Promise((resolve) => child.once("close", resolve));
    const stop = () => void this.stop();
    session.options.signal.addEventListener("abort", stop);
    this.status = new Promise<number>((resolve) => {
      child.once("exit", (code, signal) => resolve(code ?? 128 + constants.signals[signal ?? "SIGKILL"]));
      child.once("error", (error) => {
        onLine(error.message, "stderr");
        resolve(127);
      });
    }).then(async (status) => {
      this.isRunning = false;
      this.signal(0);
      session.options.signal.removeEventListener("abort", stop);
      await atMost(LAST_OUTPUT_MILLISECONDS, closed);
      return status;
    });
    session.atEnd(() => this.kill());
  }

  /** Asks it to end, as Ctrl-C does, and kills it if it does not. Tells whether it had to be killed. */
  async stop(): Promise<boolean> {
    this.signal("SIGINT");
    await atMost(GRACE_MILLISECONDS, this.status);
    const isStubborn = this.isRunning;
    if (isStubborn) await this.kill();
    return isStubborn;
  }

  private async kill(): Promise<void> {
    this.signal("SIGKILL");
    await this.status;
    this.child.stdout?.destroy();
    this.child.stderr?.destroy();
  }

  /** The number of a group that has ended may be given to another. */
  private signal(signal: NodeJS.Signals | 0): void {
    if (this.isGroupGone || this.child.pid === undefined) return;
    try {
      process.kill(-this.child.pid, signal);
    } catch {
      this.isGroupGone = true;
    }
  }
}

export function noteStatus({ text, span }: Word, owner: string, status: number, session: Session): void {
  if (status !== 0 && !session.isInterrupted)
    session.fail(span, `${owner}: '${text}' ended with status ${status}`);
}

/** Runs commands one after another, outside any host. Without `--exec`, it only notes them. */
export async function runInTurn(commands: readonly Word[], owner: string, session: Session): Promise<void> {
  if (!session.options.exec) return session.leaveOut(commands, owner);
  for (const command of commands) {
    if (session.isInterrupted) return;
    session.say(`${owner}$ ${command.text}`);
    const running = new Command(command.text, session, { onLine: (line) => session.say(line) });
    noteStatus(command, owner, await running.status, session);
  }
}
