import { existsSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { compileBmv2Json } from "../../../src/frontend/bmv2/index.js";
import { folderWith, stf } from "../../cli/command.js";
import { jsonProgram, withTable } from "./json-program.js";

/** Its table stands at line 2 of a file. */
function compiledFrom(filename: string): string {
  const default_entry = { action_id: 1, action_data: ["0xdd"] };
  return jsonProgram(withTable("exact", { default_entry, source_info: { filename, line: 2, column: 0 } }));
}

const SOURCE = "// first line\ntable from_the_source {\n";
const TEST = "packet 0 01020304\nexpect 0 01020304\n";

describe("source positions", () => {
  it("stand in a failure", () => {
    const folder = folderWith({ "t.json": compiledFrom("far/away.p4"), "t.stf": TEST });
    const { status, stdout } = stf(folder, "run", "t.stf");
    expect(status).toBe(1);
    expect(stdout).toMatch(/table +t .*far\/away\.p4:2/);
  });

  it("lead a trace to a source beside the JSON", () => {
    const files = { "build/t.json": compiledFrom("/gone/t.p4h"), "build/t.p4h": SOURCE, "build/t.stf": TEST };
    expect(stf(folderWith(files), "trace", "build/t.stf").stdout).toContain("t.p4h:2  table from_the_source");
  });

  it("lead to no file but a P4 source", () => {
    const report = (name: string): string => {
      const folder = folderWith({ "t.json": compiledFrom(name), [name]: SOURCE, "t.stf": TEST });
      return stf(folder, "run", "t.stf", "--coverage", "--reporter", "json").stdout;
    };
    expect(report("source.p4h")).toContain("from_the_source");
    expect(report("private.txt")).not.toContain("from_the_source");
  });

  it("name no local file in JSON that came as text", () => {
    const local = path.join(folderWith({ "local.p4": SOURCE }), "local.p4");
    const { program, files } = compileBmv2Json({ path: "config", text: compiledFrom(local) });
    const paths = program.tables.map(({ span }) => span.source.path);
    expect(paths).toEqual(["local.p4 (in config)"]);
    expect([...paths, ...files].filter((file) => existsSync(file))).toEqual([]);
  });
});
