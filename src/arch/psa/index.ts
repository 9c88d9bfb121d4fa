import type { Architecture } from "../architecture.js";
import { findBlocks } from "./blocks.js";
import { compilePipeline } from "./compile.js";
import { checkDirectUse } from "./direct.js";
import declarations from "./psa.p4?raw";
import { findResources } from "./resources.js";
import { checkProperties } from "./table-properties.js";

export const psa: Architecture = {
  name: "PSA",
  packageName: "PSA_Switch",
  includes: new Map([
    ["psa.p4", declarations],
    ["bmv2/psa.p4", declarations],
  ]),
  load(program) {
    const blocks = findBlocks(program);
    for (const table of program.tables) checkProperties(table);
    checkDirectUse(program);
    const schema = { program, resources: findResources(program) };
    return { ...schema, compile: (options) => compilePipeline(schema, blocks, options) };
  },
};
