import { lastWord } from "../ir/print.js";
import type { CoverageItem } from "../run/coverage/tally.js";

function describeItem({ kind, label }: CoverageItem): string {
  if (kind === "statement") return kind;
  if (kind === "entry") return `entry of ${lastWord(label)}`;
  return `${kind} ${kind === "action" ? lastWord(label) : label}`;
}

/** Names the items of one line. */
export function describeItems(items: readonly CoverageItem[]): string {
  return [...new Set(items.map(describeItem))].join(", ");
}
