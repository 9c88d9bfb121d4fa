/** The syntax tree of a P4-16 program, as written: no name is resolved and no type is known. */
export type * from "./ast-declarations.js";
export type * from "./ast-expressions.js";
export type * from "./ast-statements.js";
