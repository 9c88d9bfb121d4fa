import { existsSync } from "node:fs";
import * as v from "valibot";
import { errorAt, InputError, refuse } from "../../base/diagnostics.js";
import { readSource } from "../../base/files.js";
import { parseJson, type Key } from "../../base/json.js";
import type { SourceFile } from "../../base/source.js";
import { Positions } from "../../frontend/bmv2/document.js";
import { simpleSwitchSettings, type SimpleSwitchSettings } from "../simple-switch/settings.js";
import { p4RuntimeSettings, type P4RuntimeSettings } from "./p4runtime-settings.js";

export type TargetSettings = SimpleSwitchSettings | P4RuntimeSettings;

const VERSION = 1;
const TYPE_NAMES = new Map([
  ["string", "a string"],
  ["number", "a number"],
  ["Array", "an array"],
  ["Object", "an object"],
]);

function wording({ expected }: v.BaseIssue<unknown>): string {
  const alternatives = (expected ?? "something else").replace(/^\((.*)\)$/, "$1").replaceAll(" | ", " or ");
  return TYPE_NAMES.get(alternatives) ?? alternatives;
}

function describe(issue: v.BaseIssue<unknown>, path: readonly Key[]): string {
  const name = `'${path.join(".")}'`;
  if (issue.expected === "never") return `${name} is no setting of this kind of target`;
  if (issue.input === undefined) return `${name} is missing`;
  return `${name} must be ${issue.message}, but is ${TYPE_NAMES.get(issue.received) ?? issue.received}`;
}

export function parseTargetFile(source: SourceFile): TargetSettings {
  const json = parseJson(source);
  const positions = new Positions(source, json);
  if (!v.is(v.object({ version: v.number() }), json)) {
    const hint = `it begins like { "version": ${VERSION}, "kind": "simple_switch" }`;
    refuse(positions.inJson(json, "version"), "this is no target file: it has no 'version' number", hint);
  }
  if (json.version > VERSION) {
    const message = `this target file has version ${json.version}, and this stf reads version ${VERSION}`;
    refuse(positions.inJson(json, "version"), message, "install a newer stf");
  }
  const schema = v.variant("kind", [simpleSwitchSettings(source.path), p4RuntimeSettings(source.path)]);
  const result = v.safeParse(schema, json, { message: wording, abortPipeEarly: true });
  if (result.success) return result.output;
  throw new InputError(
    result.issues.map((issue) => {
      const path = (issue.path ?? []).map(({ key }) => key as Key);
      return errorAt(positions.inJson(json, ...path), describe(issue, path));
    }),
  );
}

/** `written` is what follows `--target`: the word `simple_switch`, or the path of a target file. */
export function readTargetSettings(written: string): TargetSettings {
  if (written === "simple_switch")
    return v.parse(simpleSwitchSettings("."), { version: VERSION, kind: written });
  if (!existsSync(written)) {
    refuse(
      undefined,
      `there is no target file '${written}'`,
      "give --target a target file, or the word simple_switch",
    );
  }
  return parseTargetFile(readSource(written));
}
