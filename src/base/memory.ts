import { refuse, type Where } from "./diagnostics.js";

const MEBIBYTE = 2 ** 20;
/** The part of the heap's limit that only short-lived objects can use. */
const YOUNG_BYTES = 48 * MEBIBYTE;
const MOST_USED = 0.85;
const CALLS_BETWEEN_LOOKS = 4096;

let calls = 0;

export const MORE_MEMORY = "give Node more with NODE_OPTIONS=--max-old-space-size=MB";

/** Whether `bytes` more would all but fill the heap. Node cannot recover from a full one. */
export function wouldFillHeap(bytes: number): boolean {
  const v8 = process.getBuiltinModule("node:v8");
  const heap = v8.getHeapStatistics();
  const old = v8
    .getHeapSpaceStatistics()
    .filter((space) => !space.space_name.startsWith("new_"))
    .reduce((sum, space) => sum + space.space_used_size, 0);
  return old + bytes > MOST_USED * Math.max(heap.heap_size_limit - YOUNG_BYTES, heap.heap_size_limit / 2);
}

/** For loops that keep something for each piece of the input. It is cheap enough to call for each. */
export function watchMemory(where: Where): void {
  if (++calls % CALLS_BETWEEN_LOOKS === 0 && wouldFillHeap(0)) {
    refuse(where, "the input is too large: the memory is all but used up here", MORE_MEMORY);
  }
}
