import { plural } from "../base/plural.js";
import type { Comparison, FieldDifference, PacketDifference } from "../run/diff/comparison.js";
import type { Colours } from "./colours.js";
import { toJson } from "./json.js";
import { printable } from "./printable.js";

const JSON_VERSION = 1;
const MOST_SHOWN = 20;

function headingOf({ inA, inB }: PacketDifference): string {
  if (inB === undefined) return `packet ${inA} is only in A`;
  if (inA === undefined) return `packet ${inB} is only in B`;
  return inA === inB ? `packet ${inA} differs` : `packet ${inA} of A differs from packet ${inB} of B`;
}

function formatFields(fields: readonly FieldDifference[], colours: Colours): string[] {
  const nameColumns = Math.max(0, ...fields.map(({ field }) => field.length));
  const valueColumns = Math.max(0, ...fields.map(({ a }) => a.length));
  return fields.map(({ field, a, b }) => {
    const [inA, inB] = [colours.red(printable(a.padEnd(valueColumns))), colours.green(printable(b))];
    return `  ${printable(field.padEnd(nameColumns))}  ${inA}  ->  ${inB}`;
  });
}

function formatDetail(line: string, colours: Colours): string {
  const text = printable(line);
  if (line.startsWith("-")) return `  ${colours.red(text)}`;
  return `  ${line.startsWith("+") ? colours.green(text) : text}`;
}

function formatComparison(comparison: Comparison, colours: Colours): string[] {
  const { a, b, packetsInA, packetsInB, differing, differences } = comparison;
  const lines = [
    colours.bold(printable(`A: ${a}, ${plural(packetsInA, "packet")}`)),
    colours.bold(printable(`B: ${b}, ${plural(packetsInB, "packet")}`)),
  ];
  for (const difference of differences.slice(0, MOST_SHOWN)) {
    lines.push("", headingOf(difference), ...formatFields(difference.fields, colours));
    lines.push(...difference.details.map((line) => formatDetail(line, colours)));
  }
  if (differing > MOST_SHOWN) lines.push("", `and ${differing - MOST_SHOWN} more`);
  return [...lines, ""];
}

/** For people. Of files that are alike, it only counts the packets. */
export function formatDiff(comparisons: readonly Comparison[], colours: Colours): string {
  const unlike = comparisons.filter(({ differing }) => differing > 0);
  const differing = unlike.reduce((sum, comparison) => sum + comparison.differing, 0);
  const packets = comparisons.reduce((sum, { packetsInA }) => sum + packetsInA, 0);
  const where = comparisons.length > 1 ? `, in ${unlike.length} of ${comparisons.length} captures` : "";
  const verdict =
    differing === 0
      ? colours.green(`no difference in ${plural(packets, "packet")}`)
      : colours.red(`${plural(differing, "packet")} ${differing === 1 ? "differs" : "differ"}${where}`);
  return [...unlike.flatMap((comparison) => formatComparison(comparison, colours)), verdict, ""].join("\n");
}

/** Every field of a `Comparison` is promised to users for ever, and is described in docs/captures.md. */
export function formatDiffJson(comparisons: readonly Comparison[]): string {
  return `${toJson({ version: JSON_VERSION, comparisons })}\n`;
}
