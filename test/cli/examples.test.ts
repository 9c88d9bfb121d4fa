import { readdirSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { ROOT, stf } from "./command.js";

test("every example passes, without a warning", () => {
  const files = readdirSync(path.join(ROOT, "stf"), { recursive: true, encoding: "utf8" });
  const examples = files.filter((name) => /\.(stf|dpt)$/.test(name) && !name.startsWith("include"));
  const { status, stdout, stderr } = stf(ROOT, "run", "stf");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const passed = [...stdout.matchAll(/^PASS stf\/(\S+)/gm)].map(([, name]) => name);
  expect([...new Set(passed)]).toEqual(examples.sort());
  expect(stdout).toContain(`${passed.length} tests: ${passed.length} passed\n`);
});
