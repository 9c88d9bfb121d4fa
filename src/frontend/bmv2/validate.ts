import * as v from "valibot";
import { errorAt, InputError, refuse, type Diagnostic } from "../../base/diagnostics.js";
import { parseJson, type Key } from "../../base/json.js";
import type { SourceFile } from "../../base/source.js";
import { Positions } from "./document.js";
import { hasKey } from "./operand-schema.js";
import { configSchema, type Config } from "./schema.js";
import type { PathOf } from "./source-paths.js";

const MAJOR_VERSION = 2;
const NEWEST_MINOR_VERSION = 24;
const MOST_ERRORS = 10;

/** Each target asks for its parser by a name of its own. */
const OTHER_TARGETS = new Map([
  ["ingress_parser", "psa_switch"],
  ["main_parser", "pna_nic"],
]);

const EXPECTED = new Map([
  ["string", "a string"],
  ["number", "a number"],
  ["boolean", "true or false"],
  ["Array", "an array"],
  ["Object", "an object"],
]);

function refuseOtherTargets(json: unknown, positions: Positions): void {
  const outline = v.safeParse(v.object({ parsers: v.array(v.object({ name: v.string() })) }), json);
  if (!outline.success) return;
  outline.output.parsers.forEach(({ name }, index) => {
    const target = OTHER_TARGETS.get(name);
    if (target === undefined) return;
    refuse(
      positions.inJson(json, "parsers", index, "name"),
      `this JSON was compiled for ${target}, and only JSON for simple_switch can run`,
      "run the P4 source instead, with --program FILE.p4",
    );
  });
}

/** Stands in for the library's own wording wherever a schema brings none. */
function expectation({ expected }: v.BaseIssue<unknown>): string {
  return EXPECTED.get(expected ?? "") ?? expected ?? "something else";
}

function describe(issue: v.BaseIssue<unknown>, path: readonly Key[]): string {
  const key = path.findLast((step) => typeof step === "string");
  const last = path.at(-1);
  const subject = last === key ? `'${key}'` : `item ${Number(last) + 1} of this list in '${key}'`;
  if (issue.input === undefined) return `${subject} is missing`;
  if (issue.expected === "never") return `this list in '${key}' has too many items`;
  return `${subject} must be ${issue.message}, but is ${EXPECTED.get(issue.received) ?? issue.received}`;
}

function diagnose(issue: v.BaseIssue<unknown>, json: unknown, positions: Positions): Diagnostic {
  const path = (issue.path ?? []).map(({ key }) => key as Key);
  return errorAt(positions.inJson(json, ...path), describe(issue, path));
}

function checkVersion(config: Config, positions: Positions): void {
  const version = config.__meta__?.version;
  if (version === undefined) return;
  if (version[0] === MAJOR_VERSION && version[1] <= NEWEST_MINOR_VERSION) return;
  refuse(
    positions.inJson(version),
    `version ${version.join(".")} of the BMv2 JSON format is not supported`,
    `versions ${MAJOR_VERSION}.0 to ${MAJOR_VERSION}.${NEWEST_MINOR_VERSION} are`,
  );
}

/** Parses the text and checks its shape. References are checked later, as they are followed. */
export function readConfig(source: SourceFile, pathOf: PathOf): { config: Config; positions: Positions } {
  const json = parseJson(source);
  const written = new Positions(source, json);
  if (!hasKey(json, "header_types") && !hasKey(json, "pipelines")) {
    refuse(
      written.inJson(json),
      "this JSON is no BMv2 program: it has neither 'header_types' nor 'pipelines'",
      "give the file that p4c-bm2-ss writes with -o",
    );
  }
  refuseOtherTargets(json, written);
  const result = v.safeParse(configSchema(), json, { message: expectation, abortPipeEarly: true });
  if (!result.success) {
    throw new InputError(result.issues.slice(0, MOST_ERRORS).map((issue) => diagnose(issue, json, written)));
  }
  const positions = new Positions(source, result.output, pathOf);
  checkVersion(result.output, positions);
  return { config: result.output, positions };
}
