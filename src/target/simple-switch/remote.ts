import { Refusal } from "../../base/diagnostics.js";
import type { ControlReply } from "../../control/operations.js";
import type { Schema } from "../../ir/resources.js";
import { created, DONE } from "../embedded/replies.js";
import type { ControlPort } from "./control-port.js";
import type { Decoded } from "./thrift-codec.js";
import type { MatchTypes } from "./values.js";

/** A running simple_switch, and the program in it. */
export interface Remote extends Schema {
  readonly control: ControlPort;
  readonly matchTypes: MatchTypes;
}

export function named<Item extends { readonly name: string }>(items: readonly Item[], name: string): Item {
  const item = items.find((candidate) => candidate.name === name);
  if (item === undefined) throw new Refusal(`the program has no '${name}'`);
  return item;
}

export async function done(call: Promise<unknown>): Promise<ControlReply> {
  await call;
  return DONE;
}

export async function handleFrom(call: Promise<Decoded>): Promise<ControlReply> {
  return created((await call).field(0).unsigned);
}
