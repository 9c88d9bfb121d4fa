import type { Eventually } from "../target.js";

/** The outcome of `work`, unless the time runs out or `signal` aborts first. */
export async function within<T>(
  work: Eventually<T>,
  milliseconds: number,
  late: () => Error,
  signal: AbortSignal,
): Promise<T> {
  let cancel: (() => void) | undefined;
  const interruption = new Promise<never>((_, reject) => {
    const abort = () => reject(signal.reason as Error);
    const timer = setTimeout(() => reject(late()), milliseconds);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    cancel = () => {
      clearTimeout(timer);
      signal.removeEventListener("abort", abort);
    };
  });
  try {
    return await Promise.race([interruption, work]);
  } finally {
    cancel?.();
  }
}
