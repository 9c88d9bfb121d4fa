import { diffArrays } from "diff";

const CONTEXT_LINES = 3;
const MOST_CHANGED_LINES = 6;
/** How far past the first difference the two sides are aligned. */
const WINDOW = 200;
const MOST_COLUMNS = 160;

/** The lines of one packet's trace. `compared` is what counts of each. */
export interface Side {
  readonly lines: readonly string[];
  readonly compared: readonly string[];
}

/** Indentation only repeats what the braces say. */
export function sideOf(lines: readonly string[]): Side {
  return { lines, compared: lines.map((line) => line.trim()) };
}

/** The position of the first line that differs, if one does. */
export function firstDifference(a: Side, b: Side): number | undefined {
  const length = Math.max(a.compared.length, b.compared.length);
  for (let index = 0; index < length; index++) {
    if (a.compared[index] !== b.compared[index]) return index;
  }
  return undefined;
}

/** A long line is cut, but never where it first departs from its counterpart. */
function abridge(line: string, counterpart = line): string {
  if (line.length <= MOST_COLUMNS) return line;
  let same = 0;
  while (same < line.length && line[same] === counterpart[same]) same++;
  const half = MOST_COLUMNS / 2;
  if (line === counterpart || same < MOST_COLUMNS - half / 2) return `${line.slice(0, MOST_COLUMNS)}...`;
  const [start, end] = [same - half / 2, same + half / 2];
  return `${line.slice(0, half - 3)}...${line.slice(start, end)}${end < line.length ? "..." : ""}`;
}

/** The lines around the difference at `index`, marked "-" if only `a` has them and "+" if only `b` does. */
export function showDifference(a: Side, b: Side, index: number): string[] {
  const before = b.lines.slice(Math.max(0, index - CONTEXT_LINES), index).map((line) => `  ${abridge(line)}`);
  const after: string[] = [];
  let [inA, inB] = [index, index];
  const changes = diffArrays(
    a.compared.slice(index, index + WINDOW),
    b.compared.slice(index, index + WINDOW),
  );
  for (const { added, removed, count } of changes) {
    const isLast = !added && !removed;
    const most = isLast ? CONTEXT_LINES : MOST_CHANGED_LINES;
    for (let offset = 0; offset < Math.min(count, most); offset++) {
      const [ofA, ofB] = [a.lines[inA + offset], b.lines[inB + offset]];
      if (removed) after.push(`- ${abridge(ofA ?? "", ofB)}`);
      else after.push(added ? `+ ${abridge(ofB ?? "", a.lines[index + offset])}` : `  ${abridge(ofB ?? "")}`);
    }
    if (isLast) break;
    if (count > most) after.push(`${added ? "+" : "-"}   ...`);
    if (removed) inA += count;
    else inB += count;
  }
  return [...before, ...after];
}
