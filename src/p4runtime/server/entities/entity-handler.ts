import type { SwitchState } from "../../../engine/state/switch-state.js";
import type { Binding } from "../../translate/binding.js";
import type { PortSpace } from "../../translate/replicas.js";
import { fail, invalid } from "../../status.js";
import type { Journal } from "../journal.js";

export type Verb = "insert" | "modify" | "delete";

/** Writes and reads one kind of entity. */
export interface EntityHandler<Message> {
  /** Notes in the journal how to undo each change, also if it then throws. */
  write(verb: Verb, message: Message, journal: Journal): void;
  /** Lazy, as there may be billions. Writes may come between two of its results. */
  read(request: Message): Iterable<Message>;
}

export interface DeviceContext {
  readonly binding: Binding;
  readonly state: SwitchState;
  readonly ports: PortSpace;
}

const MAX_METADATA_BYTES = 4096;

export function requireModify(verb: Verb, what: string): void {
  if (verb !== "modify") invalid(`${what} always exists, so it can only be modified`);
}

/** Refuses to insert what exists, and to modify or delete what does not. */
export function requireFitting(verb: Verb, exists: boolean, what: string): void {
  if (verb === "insert" && exists) fail("ALREADY_EXISTS", `${what} exists already`);
  if (verb !== "insert" && !exists) fail("NOT_FOUND", `${what} does not exist`);
}

/** One item by its id, or all of them for 0. */
export function selectById<Item>(items: ReadonlyMap<number, Item>, id: number, what: string): Item[] {
  if (id === 0) return [...items.values()];
  return [items.get(id) ?? fail("NOT_FOUND", `${what} ${id} does not exist`)];
}

/** Decoded bytes are views of the whole request, which must not be kept alive. */
export function keptMetadata(metadata: Uint8Array): Uint8Array {
  if (metadata.length <= MAX_METADATA_BYTES) return Uint8Array.from(metadata);
  return fail("RESOURCE_EXHAUSTED", `metadata may have up to ${MAX_METADATA_BYTES} bytes`);
}
