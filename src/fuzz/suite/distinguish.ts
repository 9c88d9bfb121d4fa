import { present } from "../../base/invariant.js";
import type { Runner } from "../judging/runner.js";
import { dissectStep, type Trail } from "../judging/trail.js";
import { narrowest } from "../scenarios/matches.js";
import { withSetting, type Scenario } from "../scenarios/scenario.js";
import { genesOfSettings, genesOfStep, type Gene } from "../search/genes.js";
import { runRepaired } from "../search/repair.js";

/** Narrower fields of the common protocols are mostly flags and codes, and naming them all would make its line long. */
const LEAST_FIELD_WIDTH = 32;
const MOST_PACKETS = 4;

type Test = (candidate: Scenario) => boolean;

function isTelling({ width, field }: Gene, trail: Trail): boolean {
  const header = field && dissectStep(trail, field.step)?.headers.find(({ end }) => field.offset < 8 * end);
  return width >= LEAST_FIELD_WIDTH || (header !== undefined && header.format.protocol === undefined);
}

/** An entry that takes everything says nothing of its table's keys. A key that is 0 may well be undefined. */
function withNarrowMatches({ scenario, events }: Trail, stillServes: Test): Scenario {
  return scenario.settings.reduce((current, entry, index) => {
    if (entry.kind !== "entry") return current;
    const hit = events.find((event) => event.kind === "lookup" && event.entry?.match === entry.match);
    if (hit?.kind !== "lookup") return current;
    const match = hit.key.map((value, position) =>
      value === 0n
        ? present(entry.match[position])
        : narrowest(present(hit.site.table.keys[position]), value),
    );
    const narrow = withSetting(current, index, { ...entry, match });
    return stillServes(narrow) ? narrow : current;
  }, scenario);
}

/**
 * Gives each argument and address that is 0 a small value of its own, where `stillServes` lets it. Among zeros, a
 * test cannot tell whether the program has written the right field, or any.
 */
export function distinguish(runner: Runner, scenario: Scenario, stillServes: Test): Scenario {
  const { pipeline } = runner.subject;
  const record = (edited: Scenario) => runner.record(edited);
  let base: Trail = record(scenario);
  const packets = scenario.steps.flatMap(({ kind }, index) => (kind === "packet" ? [index] : []));
  const ofPackets = packets.slice(-MOST_PACKETS).flatMap((index) => genesOfStep(base, index, pipeline));
  const genes = [
    ...genesOfSettings(scenario, pipeline),
    ...ofPackets.filter((gene) => isTelling(gene, base)),
  ];
  let next = 1n;
  for (const gene of genes) {
    if (gene.get(base.scenario) !== 0n) continue;
    const edited = gene.set(base.scenario, BigInt.asUintN(gene.width, next) || 1n);
    const { trail } = runRepaired(record, base, edited);
    if (!stillServes(trail.scenario)) continue;
    base = trail;
    next++;
  }
  return withNarrowMatches(base, stillServes);
}
