// Installs the package as users do, from a tarball and from a git URL, into empty projects outside the checkout,
// and uses it there. The git URL gives the last commit, without uncommitted changes.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { appendFileSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";

const ROOT = path.resolve(import.meta.dirname, "..");
const { devDependencies } = JSON.parse(readFileSync(path.join(ROOT, "package.json"), "utf8"));
const TOOLS = ["vitest", "typescript", "@types/node"].map((name) => `${name}@${devDependencies[name]}`);

/** Gives all that the command printed. */
function run(cwd, [command, ...args], wantedStatus = 0) {
  const env = { ...process.env, NO_COLOR: "1" };
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: "utf8" });
  assert.equal(
    status,
    wantedStatus,
    `${command} ${args.join(" ")} ended with ${status}:\n${stdout}${stderr}`,
  );
  return stdout + stderr;
}

function checkInstalled(project, source) {
  const install = (...names) =>
    run(project, ["npm", "install", "--no-audit", "--no-fund", "--save-dev", ...names]);
  const npx = (args, status) => run(project, ["npx", "--no", "--", ...args], status);
  mkdirSync(project);
  writeFileSync(path.join(project, "package.json"), '{ "type": "module" }');

  // The command and the library need no vitest.
  install(source);
  npx(["stf", "init"]);
  assert.match(npx(["stf", "run"]), /1 passed/);
  assert.match(npx(["stf", "run", "--timeout", "1000s", "--reporter", "html"]), /<!doctype html>/i);
  const script = 'console.log((await (await import("p4-stf")).runTests("."))[0].status)';
  assert.equal(run(project, ["node", "--input-type=module", "-e", script]), "passed\n");

  install(...TOOLS);
  cpSync(path.join(ROOT, "fixtures/consumer"), project, { recursive: true });
  npx(["tsc"]);
  assert.match(npx(["vitest", "run"]), /Tests +3 passed/);
  appendFileSync(path.join(project, "router.stf"), 'test "fails" {\n  expect 5\n}\n');
  assert.match(npx(["vitest", "run"], 1), /FAIL router.stf:\d+ +port 5/);
}

const scratch = mkdtempSync(path.join(tmpdir(), "stf-package-"));
try {
  const tarball = run(ROOT, ["npm", "pack", "--silent", "--pack-destination", scratch])
    .trim()
    .split("\n")
    .at(-1);
  const commit = run(ROOT, ["git", "rev-parse", "HEAD"]).trim();
  const sources = { tarball: path.join(scratch, tarball), git: `git+${pathToFileURL(ROOT)}#${commit}` };
  for (const [name, source] of Object.entries(sources)) {
    checkInstalled(path.join(scratch, name), source);
    console.log(`installed from ${name}: the command, the library and vitest work`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
