import { percentOf, shareOf } from "../../run/coverage/summary.js";
import { StatusCounts } from "../counts.js";
import type { PageSummary } from "../page-data.js";
import { PropertyTotals } from "../property-counts.js";
import { coverageView } from "./coverage-view.js";
import { readSummary, readTests } from "./data.js";
import { bar, button, element } from "./dom.js";
import { propertiesView } from "./properties-view.js";
import { testsView } from "./tests-view.js";

interface Tab {
  readonly title: string;
  /** Called when the tab is first chosen. */
  render(): HTMLElement;
}

function verdictOf({ of }: StatusCounts, { stopped }: PageSummary): HTMLElement {
  if (of.failed + of.error > 0) return element("span", "badge failed", "failed");
  if (stopped !== undefined) return element("span", "badge skipped", "stopped");
  return of.passed > 0
    ? element("span", "badge passed", "passed")
    : element("span", "badge skipped", "nothing ran");
}

function tabBar(tabs: readonly Tab[], stage: HTMLElement): HTMLElement {
  const views = new Map<Tab, HTMLElement>();
  const buttons = tabs.map((tab) => button("tab", () => choose(tab), tab.title));

  function choose(tab: Tab): void {
    const view = views.get(tab) ?? tab.render();
    views.set(tab, view);
    stage.replaceChildren(view);
    buttons.forEach((one, index) => (one.ariaPressed = String(tabs[index] === tab)));
  }

  buttons[0]?.click();
  return element("nav", "tabs", tabs.length > 1 && buttons);
}

function showReport(): void {
  const summary = readSummary();
  const { noun, coverage, shard, stopped } = summary;
  const tests = readTests();
  const counts = new StatusCounts();
  for (const { status } of tests) counts.add(status);

  const tabs: Tab[] = [{ title: "Tests", render: () => testsView(tests, counts) }];
  if (coverage !== undefined) {
    tabs.push({ title: `Coverage ${percentOf(shareOf(coverage))}%`, render: () => coverageView(coverage) });
  }
  const totals = new PropertyTotals();
  for (const { properties } of tests) totals.add(properties);
  if (totals.counts.length > 0) {
    const render = () => element("section", "detail", propertiesView(totals.counts, "run"));
    tabs.push({ title: "Properties", render });
  }
  const stage = element("div", "stage");
  const headline = counts.describe(noun) + (shard === undefined ? "" : ` (${shard})`);
  const header = element(
    "header",
    "",
    element("span", "logo", "stf"),
    verdictOf(counts, summary),
    element("h1", "", headline),
    coverage === undefined && noun === "test" && element("span", "found", "--coverage adds the source"),
    tabBar(tabs, stage),
  );
  const warning = stopped !== undefined && element("p", "stopped", stopped);
  document.title = `${headline} · stf`;
  document
    .getElementById("plain")
    ?.replaceWith(element("div", "page", header, bar(counts.of), warning, stage));
}

showReport();
