import path from "node:path";
import { InputError, refuse } from "./diagnostics.js";

const KINDS = {
  ".p4": { noun: "a P4 program", hint: "stf check reads a program, and stf init writes a test for one" },
  ".stf": { noun: "a test", hint: "stf run runs a test" },
  ".dpt": { noun: "a Lucid program", hint: "stf lucid runs a Lucid program" },
} as const;

type Ending = keyof typeof KINDS;

function isKnown(ending: string): ending is Ending {
  return Object.hasOwn(KINDS, ending);
}

/** Reads a file as one kind. If that fails and its name is that of another kind, one error says so, instead of many. */
export function readAsKind<Result>(file: string, wanted: Ending, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    const ending = path.extname(file).toLowerCase();
    const isInText = error instanceof InputError && error.diagnostics.some(({ line }) => line !== undefined);
    if (!isInText || ending === wanted || !isKnown(ending)) throw error;
    const { noun, hint } = KINDS[ending];
    return refuse(file, `by its name, this is ${noun}, and ${KINDS[wanted].noun} is wanted here`, hint);
  }
}
