import type { BoundAction } from "./entry.js";

const CACHE_SIZE = 1024;

/**
 * Lets entries with equal actions hold one object. Routes are many and next hops few, so this saves memory and
 * a hit's cache misses. Of two actions with one hash, the later is remembered.
 */
export class SharedActions {
  private recent: (BoundAction | undefined)[] | undefined = undefined;

  share(action: BoundAction): BoundAction {
    const { actionIndex, args } = action;
    let hash = actionIndex;
    for (const value of args) hash = (Math.imul(hash, 257) + Number(value)) | 0;
    const slot = hash & (CACHE_SIZE - 1);
    const recent = (this.recent ??= new Array<BoundAction | undefined>(CACHE_SIZE));
    const known = recent[slot];
    if (known?.actionIndex === actionIndex && known.args.every((value, index) => value === args[index])) {
      return known;
    }
    recent[slot] = action;
    return action;
  }
}
