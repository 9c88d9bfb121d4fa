import type { CompileOptions, Datapath, DatapathListener } from "../engine/datapath.js";
import type { SwitchState } from "../engine/state/switch-state.js";
import type { Program } from "../ir/program.js";
import type { Schema } from "../ir/resources.js";

export type DatapathFactory = (state: SwitchState, listener: DatapathListener) => Datapath;

/** A program as its architecture understands it. */
export interface Pipeline extends Schema {
  /** Generates the program's code, which then serves any number of switches. */
  compile(options: CompileOptions): DatapathFactory;
}

export interface Architecture {
  readonly name: string;
  /** The type of `main` in the programs that are written for it. */
  readonly packageName: string;
  /** The text of its include files, by the name that programs use for them. */
  readonly includes: ReadonlyMap<string, string>;
  /** Throws an `InputError` if the program asks for something that the architecture does not have. */
  load(program: Program): Pipeline;
}
