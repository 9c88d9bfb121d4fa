import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { folderWith, PROGRAM, stf } from "./command.js";

describe("stf init", () => {
  it("writes nothing if one of its files exists", () => {
    const folder = folderWith({ "router.stf": "mine" });
    expect(stf(folder, "init")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("exists already"),
    });
    expect(readdirSync(folder)).toEqual(["router.stf"]);
    expect(readFileSync(path.join(folder, "router.stf"), "utf8")).toBe("mine");
  });

  it("outlines a test for a program, with statements that work once they are filled in", () => {
    const folder = folderWith({ "main.p4": PROGRAM });
    expect(stf(folder, "init", "main.p4").status).toBe(0);
    const test = path.join(folder, "main.stf");
    const outline = readFileSync(test, "utf8");
    expect(outline).toContain("# add In.t hdr.h.value:0 In.to(port:0)");
    writeFileSync(
      test,
      outline.replace("# add In.t hdr.h.value:0 In.drop()", "add In.t hdr.h.value:0 In.drop()"),
    );
    expect(stf(folder, "run").stdout).toContain('PASS main.stf "a first packet"');
  });
});
