// Loads the command's bundle, with the bytecode that the build saved for it if that is sound.
const { readFileSync } = require("node:fs");
const Module = require("node:module");
const path = require("node:path");
const { Script } = require("node:vm");

const BUNDLE = path.join(__dirname, "../dist/command/start.cjs");
const CACHE = path.join(__dirname, "../dist/command/start.cache");

/**
 * V8 refuses bytecode of another version, but notices neither damage nor other source of the same length. So the
 * file holds the source, and the bytecode twice: comparing bytes is quicker than loading a module that hashes.
 */
function cacheContents(source, bytecode) {
  return Buffer.concat([source, bytecode, bytecode]);
}

function bytecodeFor(source) {
  if (process.env.STF_NO_CODE_CACHE) return undefined;
  try {
    const contents = readFileSync(CACHE);
    const middle = (source.length + contents.length) >> 1;
    const bytecode = contents.subarray(source.length, middle);
    const isSound =
      source.equals(contents.subarray(0, source.length)) && bytecode.equals(contents.subarray(middle));
    return isSound && bytecode.length > 0 ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

function load() {
  const source = readFileSync(BUNDLE);
  const script = new Script(Module.wrap(source.toString()), {
    filename: BUNDLE,
    cachedData: bytecodeFor(source),
  });
  // The bundle's chunks require it, and must find this copy.
  const bundle = Object.assign(new Module(BUNDLE), { filename: BUNDLE, loaded: true });
  require.cache[BUNDLE] = bundle;
  script.runInThisContext()(
    bundle.exports,
    Module.createRequire(BUNDLE),
    bundle,
    BUNDLE,
    path.dirname(BUNDLE),
  );
  return { roles: bundle.exports.ROLES, makeCache: () => cacheContents(source, script.createCachedData()) };
}

module.exports = { CACHE, load };
