import { expect, it } from "vitest";
import { loadSource, switchFor } from "../harness.js";

it("refuses to run a program with the body of an abstract method", () => {
  const parts = {
    declarations: "extern Timer { Timer(); abstract void tick(); }",
    locals: "Timer() timer = { void tick() { h.d.a = 1; } };",
  };
  expect(() => switchFor(parts)).toThrow("v1model never calls the abstract methods of 'Timer'");
});

it("refuses a table with two prefixes", () => {
  const parts = (kind: string) => ({
    locals: `table t { key = { h.d.a : lpm; h.d.b : ${kind}; } actions = {} }`,
    ingress: "t.apply();",
  });
  expect(switchFor(parts("ternary")).send("01020304")).toEqual(["0:01020304"]);
  expect(() => switchFor(parts("lpm"))).toThrow("a second key of kind 'lpm'");
});

it("refuses a package of another architecture", () => {
  const source = "control C(); package Filter(C c); control c() { apply {} } Filter(c()) main;";
  const diagnostics = [expect.objectContaining({ hint: "stf runs v1model (V1Switch) and PSA (PSA_Switch)" })];
  expect(() => loadSource(source)).toThrow(expect.objectContaining({ diagnostics }));
});
