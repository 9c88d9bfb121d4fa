export { StfError, type StfErrorKind } from "./api/error.js";
export type * from "./api/network-types.js";
export { createNetwork } from "./api/network.js";
export type * from "./api/p4runtime-types.js";
export { connect, serve } from "./api/p4runtime.js";
export { loadProgram } from "./api/program.js";
export { runTests } from "./api/run-tests.js";
export { createSwitch } from "./api/switch.js";
export type * from "./api/types.js";
