import { shrink } from "./arbitraries.js";
import type { Fault } from "./judging/fault.js";
import type { Runner } from "./judging/runner.js";
import type { Scenario } from "./scenarios/scenario.js";
import type { Sighting } from "./search/explorer.js";

/** The same fault in the smallest scenario that shows it. */
export async function minimise(runner: Runner, { fault, scenario }: Sighting): Promise<Sighting> {
  runner.isKnown = ({ id }) => id !== fault.id;
  const isEndless = runner.run(scenario).ending === "overrun";
  // Waiting for each candidate that loops would take long.
  const overruns = (candidate: Scenario) => runner.run(candidate).ending === "overrun";
  const faultIn = (candidate: Scenario): Fault | undefined => runner.examine(candidate)[0];
  const shows = (candidate: Scenario) =>
    (isEndless || !overruns(candidate)) && faultIn(candidate) !== undefined;

  const quick = isEndless ? await shrink(runner, scenario, overruns) : undefined;
  const smallest = quick !== undefined && shows(quick) ? quick : await shrink(runner, scenario, shows);
  return { fault: faultIn(smallest) ?? fault, scenario: smallest };
}
