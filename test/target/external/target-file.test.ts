import path from "node:path";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../src/base/diagnostics.js";
import { parseTargetFile } from "../../../src/target/external/target-file.js";

function errorsIn(text: string): string[] {
  try {
    parseTargetFile({ path: "lab.json", text });
    return [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.diagnostics.map(({ line, column, message }) => `${line}:${column} ${message}`);
  }
}

describe("a target file", () => {
  it("has defaults, and paths that count from its folder", () => {
    const text =
      '{"version": 1, "kind": "simple_switch", "compiler": "bin/p4c", "timeouts": {"quiet": "1.5s"}}';
    expect(parseTargetFile({ path: "/lab/one.json", text })).toMatchObject({
      command: "simple_switch",
      compiler: path.resolve("/lab/bin/p4c"),
      timeouts: { quiet: 1500, packet: 2000 },
    });
  });

  it.each([
    ["{ 1", "1:3 this is not valid JSON"],
    ["[]", "1:1 this is no target file"],
    ['{"version": 2}', "1:13 this target file has version 2"],
    ['{"version": 1}', "1:1 'kind' is missing"],
    [
      '{"version": 1,\n "kind": "tofino"}',
      `2:10 'kind' must be "simple_switch" or "p4runtime", but is "tofino"`,
    ],
    ['{"version": 1, "kind": "simple_switch",\n "adress": 1}', "2:12 'adress' is no setting"],
    [
      '{"version": 1, "kind": "simple_switch",\n "timeouts": {"quiet": "0ms"}}',
      "2:24 'timeouts.quiet' must be a duration",
    ],
    [
      '{"version": 1, "kind": "simple_switch",\n "timeouts": {"reply": 5}}',
      "2:24 'timeouts.reply' must be a duration",
    ],
    ['{"version": 1, "kind": "p4runtime", "ports": {"via": "serve"}}', "1:1 'address' is missing"],
  ])("refuses %s", (text, error) => {
    expect(errorsIn(text)).toEqual([expect.stringContaining(error)]);
  });
});
