import { InputError } from "../../base/diagnostics.js";
import { pathOf, readScript } from "../../script/read-script.js";
import type { PlannedTest, RunnableTest } from "../plan.js";

function* inputsOfTest({ file, program, script: kept }: RunnableTest): Generator<string> {
  const script = kept ?? readScript(file);
  yield program.path;
  yield* script.files;
  for (const statement of script.statements) {
    if (statement.kind === "packetCapture") yield pathOf(statement.path);
  }
}

/** The files that the tests of a run are, include, send or run on. */
export function* inputsOf(tests: readonly PlannedTest[]): Generator<string> {
  for (const test of tests) {
    yield test.file;
    try {
      if ("program" in test) yield* inputsOfTest(test);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
}
