import { pluralWithCommas } from "../../base/plural.js";
import { warningAt } from "../../base/diagnostics.js";
import { FindingWriter, type Finding } from "../../fuzz/files/findings.js";
import { minimise } from "../../fuzz/minimise.js";
import { formatUnreached } from "../../report/coverage-table.js";
import { printable } from "../../report/printable.js";
import { formatProperties } from "../../report/properties.js";
import { percentOf, shareOf } from "../../run/coverage/summary.js";
import type { CoverageItem } from "../../run/coverage/tally.js";
import { EXIT, raiseExitStatus } from "../exit-status.js";
import type { FuzzFlags } from "../fuzz.js";
import { programOptionsOf } from "../options.js";
import { complain, standardOutput } from "../streams.js";
import { Session } from "./session.js";

export function say(lines: readonly string[]): void {
  standardOutput.write(lines.map((line) => `${line}\n`).join(""));
}

function formatFinding({ fault, scenario, file }: Finding): string[] {
  const { red, bold } = standardOutput.colours;
  const place = fault.at === undefined ? "" : `${fault.at.file}:${fault.at.line}  `;
  const packets = pluralWithCommas(scenario.steps.filter(({ kind }) => kind === "packet").length, "packet");
  const settings =
    scenario.settings.length === 0 ? "" : `, ${pluralWithCommas(scenario.settings.length, "setting")}`;
  return [
    `${red(bold("FOUND"))} ${printable(place + fault.message)}`,
    `  ${printable(file)}  (${packets}${settings})`,
  ];
}

export function formatReach(items: readonly CoverageItem[]): string {
  const statements = shareOf(items.filter(({ kind }) => kind === "statement"));
  const total = pluralWithCommas(statements.total, "statement");
  return `coverage ${percentOf(shareOf(items))}% (${statements.reached} of ${total})`;
}

export async function fuzz(program: string, flags: FuzzFlags): Promise<void> {
  const { setup, against, allow: allowed } = flags;
  const files = { program, options: programOptionsOf(flags), setup, against, allowed };
  const session = new Session(files, flags);
  const { search, progress } = session;
  const writer = new FindingWriter(search.runner, files, flags.out);
  for await (const sighting of session.sightings()) {
    raiseExitStatus(EXIT.failed);
    const finding = writer.write(await minimise(search.runner, sighting));
    progress.clear();
    progress.findings++;
    say(formatFinding(finding));
  }

  if (
    progress.findings === 0 &&
    search.corpus.length > 0 &&
    !search.corpus.some(({ completes }) => completes)
  ) {
    const hint =
      "each ended at a false 'assume' or at a fault that is not reported, so little has been checked";
    complain([warningAt(program, "no scenario ran to its end", hint)]);
  }
  const coverage = search.coverage();
  const unreached = formatUnreached(coverage, Infinity);
  const { red, green } = standardOutput.colours;
  const counts = search.propertyCounts();
  const unapplied = search.subject.ignoresUnapplied
    ? 0
    : counts.filter(({ applied }) => applied === 0).length;
  if (unapplied > 0) raiseExitStatus(EXIT.failed);
  const found =
    progress.findings === 0 ? green("no finding") : red(pluralWithCommas(progress.findings, "finding"));
  const idle = `${unapplied} ${unapplied === 1 ? "property" : "properties"} never applied`;
  const verdict = unapplied === 0 ? found : `${red(idle)}; ${found}`;
  if (progress.findings > 0) say([""]);
  if (unreached.length > 0) say([...unreached, ""]);
  if (counts.length > 0) say([...formatProperties(counts, standardOutput.colours), ""]);
  say([`${verdict}; ${formatReach(coverage)}; ${progress.pace()}; seed ${flags.seed}`]);
}
