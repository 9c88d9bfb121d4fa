const CACHE_SIZE = 1024;

interface Call {
  readonly args: readonly (number | bigint)[];
}

function areSame(left: Call["args"], right: Call["args"]): boolean {
  for (let index = 0; index < left.length; index++) if (left[index] !== right[index]) return false;
  return true;
}

/**
 * Lets all who give one action equal arguments hold one object. Routes are many and next hops few, so this saves
 * memory and a hit's cache misses. Of two calls with one hash, the later is remembered.
 */
export class SharedCalls<Shared extends Call> {
  private readonly recent = new Map<number, Shared>();

  /** All the calls must be of the same action. */
  share(call: Shared): Shared {
    const { args } = call;
    let hash = 0;
    for (let index = 0; index < args.length; index++) hash = (Math.imul(hash, 257) + Number(args[index])) | 0;
    const slot = hash & (CACHE_SIZE - 1);
    const known = this.recent.get(slot);
    if (known !== undefined && areSame(known.args, args)) return known;
    this.recent.set(slot, call);
    return call;
  }
}
