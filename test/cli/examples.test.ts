import { readdirSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ROOT, stf } from "./command.js";

test("every example passes, without a warning", () => {
  const examples = readdirSync(path.join(ROOT, "stf")).filter((name) => name.endsWith(".stf"));
  const lines = examples.sort().map((name) => `PASS stf/${name}\n`);
  const stdout = `${lines.join("")}${lines.length} tests: ${lines.length} passed\n`;
  expect(stf(ROOT, "run", "stf")).toEqual({ status: 0, stdout, stderr: "" });
});
