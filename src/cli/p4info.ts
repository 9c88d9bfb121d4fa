import { Option, type Command } from "commander";
import { writeFile } from "../base/write-file.js";
import type { MessageFormat } from "../p4runtime/formats.js";
import { loadProgram } from "../run/programs.js";
import { addProgramFlags, programOptionsOf, type ProgramFlags } from "./options.js";
import { checkOutputFile } from "./output-files.js";
import { complain, standardOutput } from "./streams.js";

const EXAMPLES = `
Examples:
  stf p4info router.p4
  stf p4info router.p4 -o build/router.p4info.json`;

const P4INFO_KEYS = ["pkgInfo", "pkg_info", "typeInfo", "tables"];

interface P4InfoFlags extends ProgramFlags {
  readonly format?: MessageFormat;
  readonly output?: string;
}

async function printP4Info(file: string, flags: P4InfoFlags): Promise<void> {
  const { buildP4Info } = await import("../p4runtime/p4info/build.js");
  const { P4InfoSchema } = await import("../p4runtime/generated/p4info_pb.js");
  const { formatMessage, formatOfFile } = await import("../p4runtime/formats.js");
  const { pipeline, warnings } = loadProgram({ path: file }, programOptionsOf(flags));
  complain(warnings);
  const format = flags.format ?? formatOfFile(flags.output ?? "");
  const content = formatMessage(P4InfoSchema, buildP4Info(pipeline), format);
  if (flags.output === undefined) standardOutput.write(content);
  else writeFile(flags.output, content);
}

export function addP4InfoCommand(stf: Command): void {
  const format = new Option("--format <name>", "default: as the output file's extension says, or text");
  const command = stf
    .command("p4info")
    .description("print a program's P4Info, with the ids that p4c gives")
    .argument("<program>", "a P4 program")
    .option("-o, --output <file>", "write to this file", (file) => checkOutputFile(file, P4INFO_KEYS))
    .addOption(format.choices(["text", "json", "binary"]));
  addProgramFlags(command).addHelpText("after", EXAMPLES).action(printP4Info);
}
