import { errorAt, type Diagnostic } from "../../base/diagnostics.js";
import type { ReportFile } from "./read-report.js";

const MOST_LISTED = 10;

/** Why `report` cannot be of the run that `first` is of. */
function mismatch(report: ReportFile, first: ReportFile): Diagnostic[] {
  const fault = (message: string, hint: string) => [errorAt(report.file, message, hint)];
  const [own, other] = [report.shard, first.shard];
  if (own === undefined || other === undefined) {
    const whole = own === undefined ? report : first;
    const message = "this is the report of a whole run, so it cannot be joined with another";
    return [errorAt(whole.file, message, "give each run a --shard I/N")];
  }
  if (own.count !== other.count) {
    const message = `this is one of ${own.count} shards, but '${first.file}' is one of ${other.count}`;
    return fault(message, "remove the reports of earlier runs");
  }
  if (own.suite !== other.suite || report.subject !== first.subject) {
    const message = `this shard is of another suite than '${first.file}'`;
    return fault(message, "run every shard on the same files, with the same arguments");
  }
  if ((report.coverage === undefined) !== (first.coverage === undefined)) {
    const message = `this shard has ${report.coverage ? "coverage" : "no coverage"}, unlike '${first.file}'`;
    return fault(message, "run every shard with --coverage");
  }
  return [];
}

function repeated(reports: readonly ReportFile[]): Diagnostic[] {
  const fileByIndex = new Map<number, string>();
  return reports.flatMap(({ file, shard }) => {
    if (shard === undefined) return [];
    const earlier = fileByIndex.get(shard.index);
    if (earlier !== undefined) {
      return [errorAt(file, `shard ${shard.index}/${shard.count} is repeated: it is also in '${earlier}'`)];
    }
    fileByIndex.set(shard.index, file);
    return [];
  });
}

function missing(reports: readonly ReportFile[], count: number): Diagnostic[] {
  const present = new Set(reports.map(({ shard }) => shard?.index));
  const listed: string[] = [];
  for (let index = 1; index <= count && listed.length < MOST_LISTED; index++) {
    if (!present.has(index)) listed.push(`${index}/${count}`);
  }
  if (listed.length === 0) return [];
  const unlisted = count - present.size - listed.length;
  const names = listed.join(", ") + (unlisted > 0 ? ` and ${unlisted} more` : "");
  return [
    errorAt(undefined, listed.length === 1 ? `shard ${names} is missing` : `shards ${names} are missing`),
  ];
}

/** What keeps these reports from being, together, exactly one run. */
export function checkShards(reports: readonly ReportFile[]): Diagnostic[] {
  const [first, ...others] = reports;
  if (first === undefined) return [];
  const foreign = others.flatMap((report) => mismatch(report, first));
  if (foreign.length > 0) return foreign;
  return first.shard === undefined ? [] : [...repeated(reports), ...missing(reports, first.shard.count)];
}
