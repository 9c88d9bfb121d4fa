import type { Location } from "../../base/source.js";
import type { Catalog } from "../catalog.js";
import type { ControlOperation, ControlReply } from "../operations.js";
import type { Arguments } from "./arguments.js";

/** A reading command: its operation, and how the reply reads as text. */
export interface Query {
  readonly kind: "query";
  readonly operation: ControlOperation;
  readonly show: (reply: ControlReply) => string;
}

/** What a command comes to: a change, a reading, or a text that describes the program. */
export type Translation = ControlOperation | Query | string;

export interface CommandContext {
  readonly catalog: Catalog;
  /** Where the command stands. */
  readonly origin: Location;
}

export interface Command {
  /** The arguments, as the manual writes them. */
  readonly usage: string;
  readonly translate: (args: Arguments, context: CommandContext) => Translation;
}

export type Commands = Readonly<Record<string, Command>>;
