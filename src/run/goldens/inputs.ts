import { InputError } from "../../base/diagnostics.js";
import { readScript } from "../../script/read-script.js";
import type { Statement } from "../../script/syntax.js";
import { pathOf } from "../../script/words.js";
import type { PlannedFile } from "../plan.js";

function* capturesSentBy(statements: readonly Statement[]): Generator<string> {
  for (const statement of statements) {
    if (statement.kind === "packetCapture") yield pathOf(statement.path);
    else if ("body" in statement) yield* capturesSentBy(statement.body);
  }
}

function* inputsOfTest(file: string): Generator<string> {
  const script = readScript(file);
  yield* script.files;
  yield* capturesSentBy(script.statements);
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
