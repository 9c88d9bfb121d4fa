import { distance } from "fastest-levenshtein";

/** How far `written` is from `name`, or from the nearest of its dotted suffixes. */
function distanceToName(written: string, name: string): number {
  const parts = name.toLowerCase().split(".");
  const suffixes = parts.map((_, index) => parts.slice(index).join("."));
  return Math.min(...suffixes.map((suffix) => distance(written.toLowerCase(), suffix)));
}

/** A hint that names the nearest of `names`, if one is near enough to be a slip of the hand. */
export function didYouMean(written: string, names: Iterable<string>): string | undefined {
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
