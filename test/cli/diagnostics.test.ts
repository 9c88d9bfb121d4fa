import { readdirSync } from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { ROOT, stf } from "./command.js";

const INPUTS = path.join(ROOT, "fixtures/diagnostics");

// After a change that is meant, `npx vitest run test/cli/diagnostics.test.ts -u` writes the goldens again.
it.each(readdirSync(INPUTS))("tells the errors of %s as its golden does", async (name) => {
  const { status, stdout } = stf(INPUTS, "check", name);
  expect(status).toBe(1);
  await expect(stdout).toMatchFileSnapshot(`diagnostics/${name}.txt`);
});
