import { distance } from "fastest-levenshtein";

/** Comparing costs the product of two lengths, and nobody types a longer name. */
const LONGEST_NAME = 200;

/** Two neighbours that have changed places count as one slip. */
function slipsBetween(written: string, name: string): number {
  const edits = distance(written, name);
  if (edits !== 2) return edits;
  let at = 0;
  while (written[at] === name[at]) at++;
  const swapped = written.slice(0, at) + written.charAt(at + 1) + written.charAt(at) + written.slice(at + 2);
  return swapped === name ? 1 : edits;
}

/** How far `written` is from `name`, or from the nearest of its dotted suffixes. */
function distanceToName(written: string, name: string): number {
  const parts = name.toLowerCase().split(".");
  const suffixes = parts.map((_, index) => parts.slice(index).join("."));
  return Math.min(...suffixes.map((suffix) => slipsBetween(written.toLowerCase(), suffix)));
}

/** A hint that names the nearest of `names`, if one is near enough to be a slip of the hand. */
export function didYouMean(written: string, names: Iterable<string>): string | undefined {
  if (written.length > LONGEST_NAME) return undefined;
  let nearest: string | undefined;
  let limit = Math.max(1, Math.floor(written.length / 3));
  for (const name of names) {
    const found = distanceToName(written, name);
    if (found > limit || name === written) continue;
    nearest = name;
    limit = found - 1;
  }
  return nearest === undefined ? undefined : `did you mean '${nearest}'?`;
}
