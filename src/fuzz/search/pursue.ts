// Goes straight for what a scenario came close to and no run has done yet.
import { present } from "../../base/invariant.js";
import type { ProbeEvent } from "../../engine/runtime/probe.js";
import { settingFor } from "../scenarios/draw.js";
import { including } from "../scenarios/scenario.js";
import { pursueComparisons } from "./pursue-comparisons.js";
import { pursueState } from "./pursue-state.js";
import type { Lab, Study } from "./study.js";

const MOST_LOOKUPS = 48;
const MOST_FILLS = 10;
const FILLINGS = 3;
const MOST_AIMS = 16;

function pursueActions(lab: Lab, study: Study, { site, key }: Extract<ProbeEvent, { kind: "lookup" }>): void {
  const { dice } = lab;
  const { vocabulary } = lab.subject;
  const { table } = site;
  const { forEntries = [], forDefault = [] } = vocabulary.tables.get(table) ?? {};
  table.actions.forEach(({ action }, index) => {
    const isEntry = forEntries.includes(action);
    if (!isEntry && !forDefault.includes(action)) return;
    if (lab.isKnown(site.featureOf(index, isEntry), study.base)) return;
    const setting = isEntry
      ? vocabulary.entry(dice, table, key, action)
      : vocabulary.defaultAction(dice, table, action);
    if (setting !== undefined) lab.run(including(study.base.scenario, setting));
  });
}

/** Gives entries to one table after another, for what no single entry changes. */
function fillTables(lab: Lab, { base }: Study): void {
  const { dice } = lab;
  const isMiss = (event: ProbeEvent) => event.kind === "lookup" && event.entry === undefined;
  let trail = base;
  for (let count = 0; count < MOST_FILLS; count++) {
    const miss = dice.pick(trail.events.filter(isMiss));
    if (miss?.kind !== "lookup") return;
    const entry = lab.subject.vocabulary.entry(dice, miss.site.table, miss.key);
    if (entry === undefined) continue;
    // What the table gives by default may be just what got the packet this far.
    const byDefault = trail.scenario.settings.find(
      (one) => one.kind === "default" && one.table === entry.table,
    );
    const action = byDefault?.kind === "default" && dice.oneIn(2) ? byDefault.action : entry.action;
    const filled = lab.record(including(trail.scenario, { ...entry, action }));
    if (filled.events.length >= trail.events.length) trail = filled;
  }
}

export function pursue(lab: Lab, study: Study): void {
  const { dice } = lab;
  const { base } = study;
  pursueComparisons(lab, study);
  pursueState(lab, study);
  for (let count = 0; count < FILLINGS; count++) fillTables(lab, study);
  for (const position of dice.sample(study.positionsOf("lookup"), MOST_LOOKUPS)) {
    const event = base.events[position];
    if (event?.kind !== "lookup") continue;
    pursueActions(lab, study, event);
    const entries = study.leversOf(position).length > 0 ? study.fixedEntries(event.site.table) : [];
    for (let count = Math.min(entries.length, MOST_AIMS); count > 0; count--) {
      const { match } = present(entries.length > MOST_AIMS ? dice.pick(entries) : entries[count - 1]);
      const aimed = study.aim(base.scenario, position, match);
      study.attempt(aimed, position);
    }
  }
  const demands = (["valueSet", "group", "session"] as const).flatMap((kind) => study.positionsOf(kind));
  for (const position of dice.sample(demands, MOST_AIMS)) {
    const setting = settingFor(dice, lab.subject.vocabulary, present(base.events[position]));
    if (setting !== undefined) lab.run(including(base.scenario, setting));
  }
}
