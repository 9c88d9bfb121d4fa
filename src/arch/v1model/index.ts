import type { Architecture } from "../architecture.js";
import { findBlocks } from "./blocks.js";
import { compilePipeline } from "./compile.js";
import { findHashes } from "./hashes.js";
import { findResources } from "./resources.js";
import declarations from "./v1model.p4?raw";

export const v1model: Architecture = {
  name: "v1model",
  packageName: "V1Switch",
  includes: new Map([["v1model.p4", declarations]]),
  load(program) {
    const blocks = findBlocks(program);
    const hashes = findHashes(blocks);
    const schema = { program, resources: findResources(program, hashes) };
    return { ...schema, compile: (options) => compilePipeline(schema, blocks, hashes, options) };
  },
};
