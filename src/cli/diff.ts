import type { Command } from "commander";
import { warningAt } from "../base/diagnostics.js";
import { loadProgram } from "../run/programs.js";
import { EXIT, raiseExitStatus } from "./exit-status.js";
import { addProgramFlags, programOptionsOf, type ProgramFlags } from "./options.js";
import { complain, standardOutput } from "./streams.js";
import { addTextOrJsonFlag, type TextOrJsonFlag } from "./text-or-json.js";

interface DiffFlags extends ProgramFlags, TextOrJsonFlag {
  readonly program?: string;
  readonly ignore?: readonly string[];
}

const EXAMPLES = `
Examples:
  stf diff want.pcap got.pcap --ignore IPv4.id
  stf diff before/ after/ --program router.p4
  stf diff old.trace new.trace`;

async function fieldFinder(flags: DiffFlags) {
  if (flags.program === undefined) return undefined;
  const { fieldsParsedBy } = await import("../run/diff/parsed-fields.js");
  return fieldsParsedBy(loadProgram({ path: flags.program }, programOptionsOf(flags)).pipeline);
}

async function diff(a: string, b: string, flags: DiffFlags): Promise<void> {
  const { diffPaths } = await import("../run/diff/diff-paths.js");
  const { IgnoredNames } = await import("../run/diff/ignored-names.js");
  const { formatDiff, formatDiffJson } = await import("../report/diff.js");
  const ignored = new IgnoredNames(flags.ignore ?? []);
  const { comparisons, warnings } = diffPaths(a, b, { ignored, findOwn: await fieldFinder(flags) });
  complain(warnings);
  if (comparisons.some(({ differing }) => differing > 0)) {
    complain(ignored.unused.map((name) => warningAt(undefined, `--ignore ${name} fits no field`)));
    raiseExitStatus(EXIT.failed);
  }
  const isJson = flags.reporter === "json";
  standardOutput.write(
    isJson ? formatDiffJson(comparisons) : formatDiff(comparisons, standardOutput.colours),
  );
}

export function addDiffCommand(stf: Command): void {
  const command = stf
    .command("diff")
    .description("compare two captures, two folders of captures, or two traces")
    .argument("<a>")
    .argument("<b>")
    .option(
      "--ignore <field>",
      "overlook the value of this field (repeatable)",
      (value: string, earlier: readonly string[] = []) => [...earlier, ...value.split(",")],
    )
    .option("--program <file>", "name the fields as this program's parser does");
  addTextOrJsonFlag(addProgramFlags(command)).addHelpText("after", EXAMPLES).action(diff);
}
