import { errorAt, InputError, type Where } from "./diagnostics.js";

/** The part of the heap's limit that only short-lived objects can use. */
const YOUNG_BYTES = 48 * 2 ** 20;
/** One collection can make this much old at once, and Node aborts if there is no room for it. */
const PROMOTED_BYTES = 24 * 2 ** 20;
/** The gap between the two keeps a heap that is nearly full from being collected again and again. */
const WORTH_COLLECTING = 0.88;
const MOST_USED = 0.8;
const CALLS_BETWEEN_LOOKS = 4096;
/** Any heap that Node can work with holds this. Asking for the real limit loads modules that a small run can spare. */
const SMALLEST_HEAP_BYTES = 16 * 2 ** 20;

let calls = 0;

export const MORE_MEMORY = "give Node more with NODE_OPTIONS=--max-old-space-size=MB";

/** There is no point in reading on for further errors after this one. */
export class HeapFull extends InputError {}

function shareUsedWith(bytes: number): number {
  const v8 = process.getBuiltinModule("node:v8");
  const limit = v8.getHeapStatistics().heap_size_limit;
  const used = v8
    .getHeapSpaceStatistics()
    .filter((space) => !space.space_name.startsWith("new_"))
    .reduce((sum, space) => sum + space.space_used_size, 0);
  return (used + bytes) / Math.max(limit - YOUNG_BYTES - PROMOTED_BYTES, limit / 4);
}

function collectGarbage(): void {
  process.getBuiltinModule("node:v8").setFlagsFromString("--expose-gc");
  process.getBuiltinModule("node:vm").runInNewContext("globalThis.gc?.()");
}

/** Whether `bytes` more would all but fill the heap. Node cannot recover from a full one. */
export function wouldFillHeap(bytes: number): boolean {
  if (process.memoryUsage().heapUsed + bytes < SMALLEST_HEAP_BYTES) return false;
  if (shareUsedWith(bytes) < WORTH_COLLECTING) return false;
  // What an earlier test has left behind must not count against this one.
  collectGarbage();
  return shareUsedWith(bytes) > MOST_USED;
}

const SURELY_FITS = 2 ** 20;

function refuseFull(where: Where): never {
  throw new HeapFull([errorAt(where, "the input is too large for the memory", MORE_MEMORY)]);
}

/** For one step that is about to take `bytes` at once. */
export function needMemory(bytes: number, where: Where): void {
  if (bytes > SURELY_FITS && wouldFillHeap(bytes)) refuseFull(where);
}

/** For loops that keep something for each piece of the input. It is cheap enough to call for each. */
export function watchMemory(where: Where): void {
  if (++calls % CALLS_BETWEEN_LOOKS === 0 && wouldFillHeap(0)) refuseFull(where);
}
