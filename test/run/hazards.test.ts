import { expect, test } from "vitest";
import { EmbeddedTarget } from "../../src/target/embedded/embedded-target.js";
import { PROGRAM } from "../cli/command.js";
import { outcomesOf, runnerWith } from "./in-process.js";

function runnerFor(statements: string) {
  return runnerWith({ "t.p4": PROGRAM.replace("t.apply();", `bit<8> unset; ${statements}`) });
}

test.each([
  ["forbid undefined", "hdr.h.value = unset;", "failed"],
  ["forbid undefined", "hdr.h.value = unset & 0;", "passed"],
  ["forbid out_of_range", "hdr.h.value = unset;", "passed"],
  ["forbid out_of_range", "last.write((bit<32>)hdr.h.value, 1);", "failed"],
  ["forbid undefined", "last.write((bit<32>)hdr.h.value, 1);", "passed"],
])("%s, with %s", async (line, statements, status) => {
  const [result] = await runnerFor(statements)(`packet 0 0109\nexpect 1\ncheck_digest none\n${line}`);
  expect(result?.status).toBe(status);
  expect(result?.failures.map(({ kind }) => kind)).toEqual(status === "failed" ? ["hazard"] : []);
});

test("only the first hazards are explained, and the rest are counted", async () => {
  const run = runnerFor("hdr.h.value = unset;\n".repeat(25));
  const results = await run("packet 0 0109\nexpect 1", {
    strict: true,
    target: new EmbeddedTarget({ hazards: true }),
  });
  expect(outcomesOf(results)).toHaveLength(10);
  expect(results[0]?.omittedFailures).toBe(15);
});
