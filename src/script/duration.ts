import { Refusal } from "../base/diagnostics.js";

/** How many decimal places of each unit make a microsecond, largest unit first. */
const PLACES = new Map([
  ["s", 6],
  ["ms", 3],
  ["us", 0],
]);

/** The microseconds in "500ms" or "1.5 s". The point is moved in the text, so that nothing is rounded. */
export function parseDuration(text: string): number {
  const [, whole = "", fraction = "", unit = ""] = /^(\d*)(?:\.(\d+))?\s*(\w+)$/.exec(text) ?? [];
  const places = PLACES.get(unit.toLowerCase());
  if (places === undefined || whole + fraction === "") {
    throw new Refusal(`'${text}' is not a duration`, "write a number and us, ms or s, such as 500ms");
  }
  if (/[1-9]/.test(fraction.slice(places)))
    throw new Refusal(`${text} is not a whole number of microseconds`);
  const microseconds = Number(whole + fraction.slice(0, places).padEnd(places, "0"));
  if (!Number.isSafeInteger(microseconds)) throw new Refusal(`${text} is longer than the clock can count`);
  return microseconds;
}

export function printDuration(microseconds: number): string {
  const [unit, places] = [...PLACES].find(([, count]) => microseconds % 10 ** count === 0) ?? ["us", 0];
  return `${microseconds / 10 ** places}${unit}`;
}
