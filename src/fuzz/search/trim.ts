import type { ProbeEvent } from "../../engine/runtime/probe.js";
import type { Runner } from "../judging/runner.js";
import type { Ending } from "../judging/trail.js";
import type { Scenario, Setting } from "../scenarios/scenario.js";

const MOST_TRIES = 24;

function wasMet(setting: Setting, events: readonly ProbeEvent[]): boolean {
  switch (setting.kind) {
    case "entry":
      return events.some((event) => event.kind === "lookup" && event.entry?.match === setting.match);
    case "default":
      return events.some(
        (event) => event.kind === "lookup" && !event.entry && event.site.table.name === setting.table,
      );
    case "group":
    case "session":
      return events.some((event) => event.kind === setting.kind && event.id === setting.id);
    default:
      return true;
  }
}

/** Without the steps that the features do not need, and the settings that no packet meets. */
export function trim(
  runner: Runner,
  whole: Scenario,
  features: readonly number[],
): { scenario: Scenario; ending?: Ending } {
  let scenario = whole;
  let ending: Ending | undefined;

  function tryInstead(candidate: Scenario): boolean {
    const run = runner.run(candidate);
    const news = new Set(runner.probe.news);
    if (!features.every((feature) => news.has(feature))) return false;
    scenario = candidate;
    ending = run.ending;
    return true;
  }

  let tries = 0;
  for (let size = whole.steps.length >> 1; size > 0; size >>= 1) {
    for (
      let start = 0;
      start < scenario.steps.length && size < scenario.steps.length && tries++ < MOST_TRIES;
    ) {
      if (!tryInstead({ ...scenario, steps: scenario.steps.toSpliced(start, size) })) start += size;
    }
  }
  if (scenario.settings.length > 0) {
    const { events } = runner.record(scenario);
    const settings = scenario.settings.filter((setting) => wasMet(setting, events));
    if (settings.length < scenario.settings.length) tryInstead({ ...scenario, settings });
  }
  // Bytes from a pool would keep all of the pool alive, and take it along to other threads.
  const steps = scenario.steps.map((step) =>
    step.kind === "packet" ? { ...step, bytes: Uint8Array.from(step.bytes) } : step,
  );
  return { scenario: { settings: scenario.settings, steps }, ending };
}
