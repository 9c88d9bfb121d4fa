import { describe, expect, it } from "vitest";
import { v1modelSource } from "../harness.js";
import { folderWith, stf } from "./command.js";

describe("--strict", () => {
  const files = {
    "t.p4": v1modelSource({ headers: "byte_t x;", ingress: "if (h.d.a == 1) { h.d.b = h.x.v; }" }),
    "reads.stf": "packet 0 01020304\nexpect 0 01000304",
    "sound.stf": "packet 0 02020304\nexpect 0 02020304",
  };

  it("fails the read of an undefined value, at the line of the program", () => {
    const folder = folderWith(files);
    expect(stf(folder, "run").status).toBe(0);
    const { status, stdout } = stf(folder, "run", "--strict");
    expect(status).toBe(1);
    expect(stdout).toContain("FAIL reads.stf:1  'h.x.v' is read, but its header is invalid");
    expect(stdout).toContain("h.d.b = h.x.v;");
    expect(stdout).toContain("PASS sound.stf");
  });
});

describe("--seed", () => {
  const files = {
    "t.p4": v1modelSource({ ingress: "if (h.d.a == 1) { random(h.d.b, 8w1, 8w255); }" }),
    "chance.stf": "packet 0 01020304\nexpect 0 01000304",
    "fixed.stf": "packet 0 02020304\nexpect 0 02000304",
  };

  it("fixes the bytes, and is printed only by a failure that drew on it", () => {
    const folder = folderWith(files);
    const got = (seed: string) =>
      /got (\w+)/.exec(stf(folder, "run", "chance.stf", "--seed", seed).stdout)?.[1];
    expect(got("7")).toBe(got("7"));
    expect(got("7")).not.toBe(got("8"));
    expect(stf(folder, "run", "chance.stf", "--seed", "7").stdout).toContain("--seed 7");
    expect(stf(folder, "run", "fixed.stf", "--seed", "7").stdout).not.toContain("--seed");
  });
});
