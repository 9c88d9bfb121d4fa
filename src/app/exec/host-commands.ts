import { setTimeout as sleep } from "node:timers/promises";
import type { Layout, HostCommand } from "../network/layout.js";
import type { LogFolder } from "../network/logs.js";
import type { Session } from "../session.js";
import { INTERRUPTED, noteStatus, type Command } from "./command.js";
import type { RealHosts } from "./real-hosts.js";

/** For a background command with no `startup_sleep` to begin, and for each to take in its last packets. */
const PAUSE_MILLISECONDS = 200;

/** Puts its first address in place of each host's name. An interface's name and a variable stay. */
export function withAddresses(text: string, { hosts }: Pick<Layout, "hosts">): string {
  const names = [...hosts.keys()].sort((a, b) => b.length - a.length);
  if (names.length === 0) return text;
  const pattern = new RegExp(`(?<![\\w$]|\\$\\{)(?:${names.join("|")})(?!\\w|-eth\\d)`, "g");
  return text.replace(pattern, (name) => hosts.get(name)?.interfaces[0]?.address ?? name);
}

/** Starts each host's `cmd`, waits for those that say `wait`, and then stops the others. */
export async function runHostCommands(
  commands: readonly HostCommand[],
  { layout, hosts, logs }: { layout: Layout; hosts: RealHosts; logs: LogFolder },
  session: Session,
): Promise<void> {
  const { signal } = session.options;
  const pause = (milliseconds: number) => sleep(milliseconds, undefined, { signal }).catch(() => undefined);
  const started: (HostCommand & { running: Command })[] = [];
  for (const entry of commands) {
    if (session.isInterrupted) return;
    const { host, command, wait, startupSleep } = entry;
    const text = withAddresses(command.text, layout);
    const log = logs.isWanted ? logs.openText(`${host}.stdout`) : undefined;
    session.say(`${host}$ ${text}`);
    const running = hosts.run(host, text, (line, stream) => {
      session.say(`${host}: ${line}`);
      if (stream === "stdout") log?.(`${line}\n`);
    });
    started.push({ ...entry, running });
    await pause(startupSleep ?? (wait ? 0 : PAUSE_MILLISECONDS));
  }

  for (const { host, command, running } of started.filter(({ wait }) => wait)) {
    noteStatus(command, host, await running.status, session);
  }

  const background = started.filter(({ wait }) => !wait);
  if (background.some(({ running }) => running.isRunning))
    await pause(PAUSE_MILLISECONDS + layout.slowestWay / 1000);
  for (const { host, command, running } of background) {
    const wasRunning = running.isRunning;
    const wasKilled = wasRunning && (await running.stop());
    const status = await running.status;
    if (wasKilled || (wasRunning && status === INTERRUPTED))
      session.say(`${host}: stopped, as it was still running`);
    else noteStatus(command, host, status, session);
  }
}
