import { lstatSync } from "node:fs";
import path from "node:path";
import type { Command } from "commander";
import { refuse } from "../base/diagnostics.js";
import { writeFile } from "../base/write-file.js";
import { printable } from "../report/printable.js";
import { loadProgram } from "../run/programs.js";
import { addProgramFlags, programOptionsOf, type ProgramFlags } from "./options.js";
import { outlineTest } from "./starter/outline.js";
import starterProgram from "./starter/router.p4?raw";
import starterTest from "./starter/router.stf?raw";
import { standardOutput } from "./streams.js";

const EXAMPLES = `
Examples:
  stf init            write router.p4 and router.stf, a small program with a test
  stf init main.p4    write main.stf, the outline of a test for main.p4`;

/** Writes all the files, or none if one of them exists. */
function create(files: ReadonlyMap<string, string>, next: string): void {
  for (const file of files.keys()) {
    if (lstatSync(file, { throwIfNoEntry: false }))
      refuse(file, "this file exists already, so nothing was written");
  }
  for (const [file, text] of files) {
    writeFile(file, text);
    standardOutput.write(`wrote ${printable(file)}\n`);
  }
  standardOutput.write(`next: ${printable(next)}\n`);
}

function init(program: string | undefined, flags: ProgramFlags): void {
  if (program === undefined) {
    const files = new Map([
      ["router.p4", starterProgram],
      ["router.stf", starterTest],
    ]);
    return create(files, "stf run");
  }
  const { pipeline } = loadProgram({ path: program }, programOptionsOf(flags));
  const test = path.join(path.dirname(program), `${path.parse(program).name}.stf`);
  const outline = outlineTest(path.basename(program), pipeline);
  create(new Map([[test, outline]]), "add entries and packets, then 'stf record' writes the expectations");
}

export function addInitCommand(stf: Command): void {
  const command = stf
    .command("init")
    .description("write a first test")
    .argument("[program]", "the program to test (default: write a small one too)");
  addProgramFlags(command).addHelpText("after", EXAMPLES).action(init);
}
