import { describe, expect, it } from "vitest";
import { project } from "./project.js";

function trace(lines: readonly string[], ...flags: string[]) {
  return project({ "t.stf": lines.join("\n") }).stf("trace", "t.stf", ...flags);
}

describe("stf trace", () => {
  it("shows the entry that hit with its line, and for a miss the nearest one", () => {
    const { status, stdout } = trace(["add t value:7 to(port:3)", "packet 0 0107", "packet 0 0106"]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/entry +7 +t.stf:1 /);
    expect(stdout).toMatch(/set +std.egress_spec: 1 -> 3/);
    expect(stdout).toMatch(/nearest 7 .*\n +but +hdr.h.value is 6, not 7/);
  });

  it("nests the copies of a packet, in JSON by depth", () => {
    const lines = ["mc_mgrp_create 1", "mc_node_create 0 4 5", "mc_node_associate 1 0", "packet 0 01fc"];
    const { tests } = JSON.parse(trace(lines, "--reporter", "json").stdout) as {
      tests: { packets: { steps: { kind: string }[] }[] }[];
    };
    expect(tests[0]?.packets[0]?.steps.filter(({ kind }) => kind === "fork" || kind === "output")).toEqual([
      { kind: "fork", depth: 0, name: "replica", port: 4 },
      { kind: "output", depth: 1, port: 4, bytes: "01fc" },
      { kind: "fork", depth: 0, name: "replica", port: 5 },
      { kind: "output", depth: 1, port: 5, bytes: "01fc" },
    ]);
  });

  it("marks the read of an undefined value", () => {
    expect(trace(["packet 0 01"]).stdout).toMatch(/HAZARD .*hdr.h/);
  });

  it("ends with the fault of a packet that loops for ever", () => {
    expect(trace(["packet 0 01fd"])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("\n  fault"),
    });
  });

  it("chooses tests by name, and reports the errors of one", () => {
    const lines = ['test "good" {', "packet 0 0101", "}", 'test "bad" {', "packet 0 0", "}"];
    expect(trace(lines, "--grep", "good").status).toBe(0);
    expect(trace(lines)).toMatchObject({ status: 2, stdout: expect.stringContaining("odd number") });
    expect(trace(lines, "--grep", "other").status).toBe(2);
  });
});
