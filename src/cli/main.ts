import { Command, CommanderError } from "commander";
// eslint-disable-next-line stf/layering -- the manifest is data, and belongs to no layer
import manifest from "../../package.json" with { type: "json" };
import { printable } from "../report/printable.js";
import { diagnosticsOf } from "../run/result.js";
import { addAppCommand } from "./app.js";
import { addCheckCommand } from "./check.js";
import { addConformCommand } from "./conform.js";
import { addDiffCommand } from "./diff.js";
import { EXIT, raiseExitStatus } from "./exit-status.js";
import { addFuzzCommand } from "./fuzz.js";
import { addGenerateCommand } from "./generate.js";
import { addInitCommand } from "./init.js";
import { addLucidCommand } from "./lucid.js";
import { addMergeCommand } from "./merge.js";
import { addP4InfoCommand } from "./p4info.js";
import { addRecordCommand } from "./record.js";
import { addRunCommand } from "./run.js";
import { addServeCommand } from "./serve.js";
import { complain, standardError, standardOutput } from "./streams.js";
import { addTraceCommand } from "./trace.js";

const EPILOGUE = `
Example:
  stf run router.stf

Exit status: 0 all passed; 1 a check failed; 2 wrong usage, an input that could
not be loaded, or no test found.`;

function makeCommand(): Command {
  const stf = new Command("stf")
    .description("Test P4 data planes with nothing installed but Node.")
    .version(manifest.version, "--version")
    .addHelpText("after", EPILOGUE)
    .configureOutput({
      writeOut: (text) => standardOutput.write(text),
      writeErr: (text) => standardError.write(text.split("\n").map(printable).join("\n")),
    })
    .showHelpAfterError("(add --help for usage)")
    .exitOverride();
  addRunCommand(stf);
  addCheckCommand(stf);
  addTraceCommand(stf);
  addRecordCommand(stf);
  addDiffCommand(stf);
  addConformCommand(stf);
  addMergeCommand(stf);
  addFuzzCommand(stf);
  addGenerateCommand(stf);
  addAppCommand(stf);
  addLucidCommand(stf);
  addServeCommand(stf);
  addP4InfoCommand(stf);
  addInitCommand(stf);
  return stf;
}

/** Sets the exit status, and never throws. */
export async function runCommandLine(args: readonly string[]): Promise<void> {
  try {
    await makeCommand().parseAsync(args, { from: "user" });
  } catch (error) {
    // Commander has printed its own message, and also ends this way after --help and --version.
    if (error instanceof CommanderError && error.exitCode === 0) return;
    if (!(error instanceof CommanderError)) complain(diagnosticsOf(error, undefined));
    raiseExitStatus(EXIT.error);
  }
}
