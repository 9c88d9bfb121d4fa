import { refuse } from "../../base/diagnostics.js";
import type { Key } from "../../base/json.js";
import { didYouMean } from "../../base/suggest.js";
import type { Positions } from "./document.js";

/** A place in the JSON: an object or array, and a path inside it. */
export type At = readonly [owner: object, ...path: Key[]];

/** The objects of one kind, by name or by id. */
export class Registry<Item> {
  private readonly items = new Map<Key, Item>();

  constructor(
    private readonly positions: Positions,
    private readonly kind: string,
  ) {}

  add(key: Key, item: Item, at: At): Item {
    if (this.items.has(key)) refuse(this.positions.inJson(...at), `there is a second ${this.describe(key)}`);
    this.items.set(key, item);
    return item;
  }

  find(key: Key): Item | undefined {
    return this.items.get(key);
  }

  get(key: Key, at: At): Item {
    const item = this.items.get(key);
    if (item !== undefined) return item;
    const hint = typeof key === "string" ? didYouMean(key, [...this.items.keys()].map(String)) : undefined;
    return refuse(this.positions.inJson(...at), `there is no ${this.describe(key)}`, hint);
  }

  values(): Item[] {
    return [...this.items.values()];
  }

  private describe(key: Key): string {
    return typeof key === "string" ? `${this.kind} '${key}'` : `${this.kind} with the id ${key}`;
  }
}

export function byName<Item extends { readonly name: string }>(
  positions: Positions,
  kind: string,
  items: readonly Item[],
): Registry<Item> {
  const registry = new Registry<Item>(positions, kind);
  for (const item of items) registry.add(item.name, item, [item, "name"]);
  return registry;
}

export function byId<Item extends { readonly id: number }>(
  positions: Positions,
  kind: string,
  items: readonly Item[],
): Registry<Item> {
  const registry = new Registry<Item>(positions, kind);
  for (const item of items) registry.add(item.id, item, [item, "id"]);
  return registry;
}
