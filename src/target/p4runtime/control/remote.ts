// What the translations of all operations share.
import { Refusal } from "../../../base/diagnostics.js";
import type { Binding, Directory } from "../../../p4runtime/translate/binding.js";
import { Unsupported } from "../../target.js";
import type { Session } from "../client/session.js";

/** A device, and the program that it runs. */
export interface Remote {
  readonly session: Session;
  readonly binding: Binding;
}

export function unsupported(what: string): never {
  throw new Unsupported(`P4Runtime cannot ${what}`);
}

export function named<Item extends { id: number; name: string }>(
  directory: Directory<Item>,
  name: string,
): Item {
  return directory.named(name) ?? unsupported(`reach '${name}', which is not in the P4Info`);
}

/** The answer to a read of one thing. */
export function only<Item>(items: readonly Item[], what: string): Item {
  const [item] = items;
  if (item !== undefined && items.length === 1) return item;
  throw new Refusal(`the device gives ${items.length} answers for ${what}`);
}
