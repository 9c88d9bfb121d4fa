import type { Command } from "commander";
import type { Terminal } from "../app/session.js";
import { printable } from "../report/printable.js";
import { catchInterrupt } from "./interrupt.js";
import { reportResults } from "./report-results.js";
import { addReporterFlag, wantsTraces, type ReporterChoice } from "./reporter-flag.js";
import { complain, standardError, standardOutput } from "./streams.js";
import { addSeedFlag } from "./test-flags.js";

const RUN_EXAMPLES = `
Logs and captures go to $P4APP_LOGDIR, or else to ./p4app_logs.

Examples:
  stf app run counter.p4app
  echo pingall | stf app run router.p4app debug
  sudo stf app run router.p4app --exec`;

const CONVERSIONS = {
  pack: "replace a package's folder by one file of the same name",
  unpack: "replace a packed package by its folder",
} as const;

interface AppFlags {
  readonly manifest?: string;
  readonly exec?: boolean;
  readonly seed: number;
  readonly namedPortsOnly?: boolean;
  readonly reporter: readonly ReporterChoice[];
}

/** What the network and its commands say must not get into a report that a program will read. */
function terminalBeside(reporters: readonly ReporterChoice[]): Terminal {
  const isTaken = reporters.some(({ name, file }) => file === undefined && name !== "terminal");
  const sink = isTaken ? standardError : standardOutput;
  return {
    say: (line) => sink.write(`${printable(line)}\n`),
    complain,
    streams: () => ({ input: process.stdin, output: isTaken ? process.stderr : process.stdout }),
  };
}

async function run(given: string, target: string | undefined, flags: AppFlags): Promise<void> {
  const { runApp } = await import("../app/run-app.js");
  const signal = catchInterrupt();
  // Commands have process groups of their own, and would not hear that the terminal is gone.
  process.once("SIGHUP", () => process.kill(process.pid, "SIGTERM"));
  const results = await runApp(given, {
    ...flags,
    target,
    signal,
    exec: flags.exec ?? false,
    traces: wantsTraces(flags.reporter),
    logFolder: process.env["P4APP_LOGDIR"] || undefined,
    terminal: terminalBeside(flags.reporter),
  });
  await reportResults(results, flags.reporter, "test");
}

async function convert(verb: keyof typeof CONVERSIONS, given: string): Promise<void> {
  const { convertPackage } = await import("../app/package/pack.js");
  // The work never yields, so a signal that is caught lets it finish.
  catchInterrupt();
  const wasDone = convertPackage(verb, given);
  standardOutput.write(`${printable(wasDone ? `${verb}ed ${given}` : `${given} is ${verb}ed already`)}\n`);
}

export function addAppCommand(stf: Command): void {
  const app = stf
    .command("app")
    .description("run, pack and unpack p4app packages")
    .addHelpText("after", "\nExample:\n  stf app run router.p4app");
  const command = app
    .command("run")
    .description("run a target of a package")
    .argument("<package>", "a folder with a p4app.json, or a packed package")
    .argument("[target]", "default: the manifest's default-target, or its first")
    .option("--manifest <file>", "the manifest, from the package's folder (default: p4app.json)")
    .option("--exec", "run the manifest's commands; as root on Linux, hosts are then real")
    .option("--named-ports-only", "overlook packets that leave a port which the test never names");
  addReporterFlag(addSeedFlag(command)).addHelpText("after", RUN_EXAMPLES).action(run);
  for (const verb of ["pack", "unpack"] as const) {
    app
      .command(verb)
      .description(CONVERSIONS[verb])
      .argument("<package>")
      .addHelpText("after", `\nExample:\n  stf app ${verb} router.p4app`)
      .action((given: string) => convert(verb, given));
  }
}
