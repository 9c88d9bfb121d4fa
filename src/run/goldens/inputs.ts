import { InputError } from "../../base/diagnostics.js";
import { pathOf, readScript } from "../../script/read-script.js";
import type { PlannedFile } from "../plan.js";

function* inputsOfTest(file: string): Generator<string> {
  const script = readScript(file);
  yield* script.files;
  for (const statement of script.statements) {
    if (statement.kind === "packetCapture") yield pathOf(statement.path);
  }
}

/** The files that the tests of a run are, include, send or run on. */
export function* inputsOf(tests: readonly PlannedFile[]): Generator<string> {
  for (const { file, program } of tests) {
    yield file;
    if (program !== undefined) yield program;
    try {
      yield* inputsOfTest(file);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
}
