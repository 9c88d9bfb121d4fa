import { plural } from "../../base/plural.js";
import type { PageTest } from "../page-data.js";
import { diagnosticView } from "./diagnostic-view.js";
import { element, note, place, type Content } from "./dom.js";
import { failureView } from "./failure-view.js";
import { networkView } from "./network-view.js";
import { propertiesView } from "./properties-view.js";
import { packetsView } from "./trace-view.js";

function heading({ file, name, status }: PageTest): Content {
  return [
    element("h2", "", element("span", `badge ${status}`, status), name ?? file),
    name !== undefined && note(file),
  ];
}

function failures(test: PageTest): Content {
  const { omittedFailures, status, seed } = test;
  return [
    test.failures.map((failure) => failureView(failure, test)),
    omittedFailures > 0 && note(`and ${plural(omittedFailures, "more failure")}`),
    status === "failed" &&
      seed !== undefined &&
      note(`The test drew on chance: repeat it with --seed ${seed}`),
  ];
}

function diagnostics(test: PageTest): Content {
  // Those of the failures come last, and are shown there.
  const repeated = test.failures.filter(({ diagnostic }) => diagnostic !== undefined).length;
  const own = test.diagnostics.slice(0, test.diagnostics.length - repeated);
  return own.map((diagnostic) =>
    element("article", `card ${diagnostic.severity}`, diagnosticView(diagnostic)),
  );
}

function output(test: PageTest): Content {
  if (test.output.length === 0) return undefined;
  const rows = test.output.map((printed) =>
    element("div", "step", element("span", "text", printed.text.trimEnd()), place(printed)),
  );
  return [
    element("h3", "", "Output"),
    element("div", "card", rows),
    test.omittedOutput > 0 && note(`and ${plural(test.omittedOutput, "more message")}`),
  ];
}

function properties(test: PageTest): Content {
  return propertiesView(test.properties ?? [], "test");
}

function written(test: PageTest): Content {
  return test.written?.map((file) => note(`wrote ${file}`));
}

/** Each packet has a drawing of its own. */
function idleNetwork(test: PageTest): Content {
  return test.traces === undefined && networkView(test, []);
}

/** Each gives nothing for a test that has nothing of its kind. */
const SECTIONS = [heading, failures, diagnostics, properties, output, written, idleNetwork, packetsView];

export function testDetail(test: PageTest): Content {
  return SECTIONS.map((section) => section(test));
}
