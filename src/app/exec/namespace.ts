import { execFile, spawn, type ChildProcess } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { refuse } from "../../base/diagnostics.js";
import { loadLibc } from "../../capture/live/libc.js";
import type { Session } from "../session.js";

const CLONE_NEWNET = 0x4000_0000;
const NEEDS = "real hosts need root on Linux, ip (iproute2), and unshare and nsenter (util-linux)";

/**
 * The first process of a namespace. It ends when its input does, which is at the latest when we do, and the kernel
 * then kills all the others. A new namespace inherits the machine's IPv4 settings, so those that matter are set.
 */
const HOLDER = `
mount -t sysfs sysfs /sys 2>/dev/null
cd /proc/sys/net || exit
for scope in all default; do
  echo 0 > ipv4/conf/$scope/rp_filter && echo 0 > ipv4/conf/$scope/forwarding || exit
  [ ! -d ipv6 ] || echo 1 > ipv6/conf/$scope/disable_ipv6 || exit
done
cd "$0" && echo ready && exec cat`;

/** A network namespace with no name, and its own processes. Nothing of it outlasts this process. */
export class Namespace {
  private constructor(readonly pid: number) {}

  static async create(session: Session): Promise<Namespace> {
    const flags = ["--net", "--pid", "--mount-proc", "--kill-child"];
    const { folder } = session.workspace;
    const holder = spawn("unshare", [...flags, "/bin/sh", "-c", HOLDER, folder], {
      cwd: folder,
      detached: true,
    });
    const ended = endOf(holder);
    session.atEnd(async () => {
      holder.stdin.destroy();
      await ended;
    });
    const ready = new Promise<undefined>((resolve) => holder.stdout.once("data", () => resolve(undefined)));
    const cause = await Promise.race([ready, ended]);
    if (cause === undefined && holder.pid !== undefined) return new Namespace(holder.pid);
    return refuse(undefined, `cannot make a network namespace: ${cause}`, NEEDS);
  }

  /** Starts a program whose children are processes of the namespace. */
  get prefix(): string[] {
    const processes = `--pid=/proc/${this.pid}/ns/pid_for_children`;
    return ["nsenter", `--target=${this.pid}`, "--net", "--mount", processes, "--wd", "--no-fork"];
  }

  /** Runs commands of `ip` on its network. */
  configure(commands: readonly string[]): Promise<void> {
    return new Promise<string | undefined>((resolve) => {
      const args = [`--target=${this.pid}`, "--net", "ip", "-batch", "-"];
      const { stdin } = execFile("nsenter", args, (error, _, stderr) =>
        resolve(error === null ? undefined : stderr.trim() || error.message),
      );
      // If it has ended, its status tells why.
      stdin?.on("error", () => undefined).end(`${commands.join("\n")}\n`);
    }).then((cause) => {
      if (cause !== undefined) refuse(undefined, `cannot set up a host: ${cause.split("\n")[0]}`, NEEDS);
    });
  }

  /** Sockets that `work` opens belong to this namespace. It must not wait for input or output. */
  async within<Result>(work: () => Promise<Result>): Promise<Result> {
    const libc = await loadLibc();
    const home = openSync("/proc/thread-self/ns/net", "r");
    const there = openSync(`/proc/${this.pid}/ns/net`, "r");
    const enter = (namespace: number) => {
      if (libc.setns(namespace, CLONE_NEWNET) === 0) return;
      refuse(undefined, `cannot enter a network namespace: ${libc.lastError()}`, NEEDS);
    };
    try {
      // A process that could not come back must not go.
      enter(home);
      enter(there);
      return await work().finally(() => enter(home));
    } finally {
      closeSync(home);
      closeSync(there);
    }
  }
}

/** Gives the last words of a process. */
function endOf(child: ChildProcess): Promise<string> {
  let complaint = "";
  child.stderr?.on("data", (chunk: Buffer) => (complaint += chunk.toString()));
  return new Promise((resolve) => {
    child.once("error", (error) => resolve(error.message));
    child.once("close", () => resolve(complaint.trim().split("\n").at(-1) ?? ""));
  });
}
