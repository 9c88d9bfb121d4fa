/** For what cannot happen unless stf itself is at fault. */
export function impossible(what: string): never {
  throw new Error(`broken invariant: ${what}`);
}

/** The value, which an earlier stage has shown to exist. */
export function present<T>(value: T | undefined, what = "a value is missing"): T {
  return value === undefined ? impossible(what) : value;
}
