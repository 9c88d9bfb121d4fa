// Finds, if there is one, a way for groups of expected packets to take the outputs of their ports in turn.
import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Recording } from "../recording.js";
import { matchUp, type Wanted } from "./matching.js";

/** The packets of one `unordered` block, or a single one outside. */
export type Group = readonly Wanted[];

/** A number for each port. */
type Counts = readonly number[];

interface Bounds {
  readonly least: Counts;
  readonly most: Counts;
}

/** How many packets may be tried beyond those that are expected. */
const MOST_TRIALS = 300_000;

/** Every way to share `total` among the ports within their bounds. */
function* shares(total: number, bounds: Bounds, port = 0): Generator<Counts> {
  const { least, most } = bounds;
  if (port === least.length) return yield [];
  const sumAfter = (counts: Counts) => counts.slice(port + 1).reduce((sum, count) => sum + count, 0);
  const highest = Math.min(present(most[port]), total - sumAfter(least));
  for (let count = Math.max(present(least[port]), total - sumAfter(most)); count <= highest; count++) {
    for (const rest of shares(total - count, bounds, port + 1)) yield [count, ...rest];
  }
}

interface Choice {
  /** How many outputs each port has given, with this group. */
  readonly taken: Counts;
  readonly outputs: readonly number[];
}

class Search {
  private readonly left: (readonly number[] | Uint32Array)[];
  /** How many outputs the groups from each one on can take of each port. */
  private readonly needs: Bounds[] = [];
  private readonly visited = new Set<string>();
  private trialsLeft: number;

  constructor(
    private readonly groups: readonly Group[],
    private readonly ports: readonly number[],
    byPort: ReadonlyMap<number, Uint32Array>,
    private readonly recording: Recording,
  ) {
    this.left = ports.map((port) => byPort.get(port) ?? []);
    this.trialsLeft = groups.reduce((sum, group) => sum + group.length, MOST_TRIALS);
    const least = ports.map(() => 0);
    const most = ports.map(() => 0);
    for (const group of [[], ...groups.toReversed()]) {
      for (const wanted of group) {
        for (const at of wanted.ports.map((port) => ports.indexOf(port))) {
          most[at] = present(most[at]) + 1;
          if (wanted.ports.length === 1) least[at] = present(least[at]) + 1;
        }
      }
      this.needs.push({ least: [...least], most: [...most] });
    }
    this.needs.reverse();
  }

  /** Depth first, without recursion, since there may be a million groups. */
  run(): number[] | undefined {
    const chosen: Choice[] = [];
    const open = [
      this.choicesFor(
        0,
        this.ports.map(() => 0),
      ),
    ];
    for (let choices = open.at(-1); choices !== undefined; choices = open.at(-1)) {
      const next = choices.next();
      if (next.done) {
        open.pop();
        chosen.pop();
        continue;
      }
      if (chosen.push(next.value) === this.groups.length) return chosen.flatMap(({ outputs }) => outputs);
      open.push(this.choicesFor(chosen.length, next.value.taken));
    }
    return undefined;
  }

  /** What a group can take, so that the groups below it can take the rest. */
  private boundsFor(position: number, taken: Counts): Bounds {
    const [here, below] = [present(this.needs[position]), present(this.needs[position + 1])];
    const own = (side: keyof Bounds, at: number) => present(here[side][at]) - present(below[side][at]);
    const remaining = this.left.map((outputs, at) => outputs.length - present(taken[at]));
    return {
      least: remaining.map((count, at) => Math.max(own("least", at), count - present(below.most[at]))),
      most: remaining.map((count, at) => Math.min(own("most", at), count - present(below.least[at]))),
    };
  }

  private *choicesFor(position: number, before: Counts): Generator<Choice> {
    const group = present(this.groups[position]);
    const bounds = this.boundsFor(position, before);
    if (bounds.least.some((least, at) => least > present(bounds.most[at]))) return;
    for (const share of shares(group.length, bounds)) {
      this.spend(group);
      const taken = before.map((count, at) => count + present(share[at]));
      if (this.visited.has(taken.join())) continue;
      const pool = this.left.flatMap((outputs, at) => [...outputs.slice(before[at], taken[at])]);
      const outputs = matchUp(group, pool, this.recording).filter((output) => output !== undefined);
      if (outputs.length < group.length) continue;
      this.visited.add(taken.join());
      yield { taken, outputs };
    }
  }

  private spend(group: Group): void {
    this.trialsLeft -= group.length;
    if (this.trialsLeft >= 0) return;
    const { source, index } = present(group[0]);
    refuse(
      source.statementOf(index).span,
      "the right packets left, but there are too many ways to tell whether their order is right",
      "make the expectations with several ports differ from each other, or put them in one 'unordered' block",
    );
  }
}

/** The output for each packet of the groups, in a row. */
export function searchInOrder(
  groups: readonly Group[],
  ports: readonly number[],
  byPort: ReadonlyMap<number, Uint32Array>,
  recording: Recording,
): number[] | undefined {
  return new Search(groups, ports, byPort, recording).run();
}
