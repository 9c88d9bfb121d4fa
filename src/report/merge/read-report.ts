import { existsSync, statSync } from "node:fs";
import * as v from "valibot";
import { refuse } from "../../base/diagnostics.js";
import { readSource } from "../../base/files.js";
import type { SourceFile } from "../../base/source.js";
import { needMemoryForJson, parseJson, JsonPositions, type Key } from "../../base/json.js";
import { REPORT_VERSION } from "../json.js";
import { reportSchema, type StoredReport } from "./schema.js";

export interface ReportFile extends StoredReport {
  readonly file: string;
}

type Reject = (path: readonly Key[], message: string, hint?: string) => never;

/** Just below the longest string that Node can hold. */
/** No more than any text may have, but this refusal says what to do. */
const LARGEST_MIB = 256;
/** As it was parsed, as it was checked, and as results. */
const COPIES_HELD = 3;
const LARGEST_WITH_PLACES = 1 << 20;
const HOW_TO_MAKE = "give the files that 'stf run --reporter json=FILE' writes";

function checkVersion(json: unknown, reject: Reject): void {
  const head = v.safeParse(v.object({ version: v.number(), tests: v.unknown() }), json);
  if (!head.success) reject([], "this JSON is no report: it needs 'version' and 'tests'", HOW_TO_MAKE);
  const { version } = head.output;
  if (version === REPORT_VERSION) return;
  const hint = `this release reads version ${REPORT_VERSION}; merge with the release that ran the tests`;
  reject(["version"], `version ${version} of the report format is not supported`, hint);
}

function checkShape(json: unknown, reject: Reject): StoredReport {
  const result = v.safeParse(reportSchema, json, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const path = (issue.path ?? []).map(({ key }) => key as Key);
  const fault = issue.input === undefined ? "is missing" : `must be ${issue.message}`;
  return reject(path, `'${path.join(".")}' ${fault}`, HOW_TO_MAKE);
}

function checkConsistency({ tests, shard }: StoredReport, reject: Reject): void {
  tests.forEach(({ status, failures }, index) => {
    if (failures.length === 0 || status === "failed" || status === "error") return;
    reject(["tests", index, "status"], `this test has failures, so it cannot be '${status}'`);
  });
  if (shard === undefined) return;
  const { index, count, positions } = shard;
  if (index < 1 || index > count) reject(["shard", "index"], `there is no shard ${index}/${count}`);
  if (positions.length !== tests.length) {
    reject(
      ["shard", "positions"],
      `the shard had ${positions.length} results, but the report lists ${tests.length}`,
    );
  }
}

/** Finding a place in JSON takes many times its size in memory. */
function withPlaces<Value>(source: SourceFile, find: () => Value): Value | undefined {
  return source.text.length > LARGEST_WITH_PLACES ? undefined : find();
}

function parse(source: SourceFile): unknown {
  if (source.text.trim() === "") refuse(source.path, "this report is empty", HOW_TO_MAKE);
  needMemoryForJson(source, COPIES_HELD);
  try {
    return JSON.parse(source.text);
  } catch {
    withPlaces(source, () => parseJson(source));
    return refuse(source.path, "this is not valid JSON", "was the report cut short?");
  }
}

export function readReport(file: string): ReportFile {
  if (existsSync(file) && statSync(file).size > LARGEST_MIB * 2 ** 20) {
    refuse(file, `this report is larger than ${LARGEST_MIB} MiB`, "run more shards, or leave out --traces");
  }
  const source = readSource(file);
  const json = parse(source);
  const reject: Reject = (path, message, hint) => {
    const place = withPlaces(source, () => new JsonPositions(source, json).inJson(json, ...path));
    return refuse(place ?? file, message, hint);
  };
  checkVersion(json, reject);
  const report = checkShape(json, reject);
  checkConsistency(report, reject);
  return { ...report, file };
}
