// V8 compiles a function when it is first called. So this runs some tests, and then saves what has been compiled.
const { renameSync, writeFileSync } = require("node:fs");
const { CACHE, load } = require("../bin/load.cjs");

const { roles, makeCache } = load();
void roles.cli(["run", "stf/router.stf", "stf/state.stf", "stf/match-kinds.stf"]).then(() => {
  writeFileSync(`${CACHE}.new`, makeCache());
  renameSync(`${CACHE}.new`, CACHE);
  // Whether they pass is for the tests to say.
  process.exitCode = 0;
});
