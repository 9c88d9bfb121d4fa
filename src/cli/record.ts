import type { Command } from "commander";
import { errorAt } from "../base/diagnostics.js";
import { plural } from "../base/plural.js";
import { printable } from "../report/printable.js";
import type { Recorded } from "../run/record/record-file.js";
import { addProgramFlags, programOptionsOf, type ProgramFlags } from "./options.js";
import { reportResults } from "./report-results.js";
import { complain, standardOutput } from "./streams.js";
import { addSeedFlag } from "./test-flags.js";

interface RecordFlags extends ProgramFlags {
  readonly program?: string;
  readonly seed: number;
}

const EXAMPLES = `
Example:
  stf record router.stf    write an expect line below each packet that has none`;

function summaryOf(file: string, { added, removed, goldens }: Recorded): string[] {
  if (added + removed.length === 0) return [`${file} already expects all that happens`];
  return [
    ...removed.map(({ line, text }) => `removed ${file}:${line}, which did not hold: ${text}`),
    ...goldens.map((golden) => `wrote ${golden}`),
    `wrote ${file}, with ${plural(added, "new expect line")}`,
  ];
}

async function record(file: string, flags: RecordFlags): Promise<void> {
  const { loadTestFile } = await import("../run/traces/load-test-file.js");
  const { recordFile } = await import("../run/record/record-file.js");
  const loaded = await loadTestFile(file, flags, programOptionsOf(flags));
  complain(loaded.warnings);
  const recorded = await recordFile(file, loaded);
  if (recorded.failed.length === 0) {
    for (const line of summaryOf(file, recorded)) standardOutput.write(`${printable(line)}\n`);
    return;
  }
  await reportResults(recorded.failed, [], "test");
  const hint =
    recorded.added + recorded.removed.length > 0 ? "line numbers above count the new lines" : undefined;
  complain([errorAt(file, "nothing is recorded, because the test would still fail", hint)]);
}

export function addRecordCommand(stf: Command): void {
  const command = stf
    .command("record")
    .description("write what leaves the switch into a test, as expect lines")
    .argument("<test>", "an STF file")
    .option("--program <file>", "run the test on this program");
  addProgramFlags(addSeedFlag(command)).addHelpText("after", EXAMPLES).action(record);
}
