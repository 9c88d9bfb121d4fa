import { errorAt, InputError, Refusal, type Diagnostic as InnerDiagnostic } from "../base/diagnostics.js";
import { PacketFault } from "../engine/datapath.js";
import { formatDiagnostic } from "../report/diagnostic.js";
import { NO_COLOURS } from "../report/colours.js";
import { TargetLost } from "../target/external/device.js";
import { Unsupported } from "../target/target.js";
import { StfError, type StfErrorKind } from "./error.js";
import type { Diagnostic } from "./types.js";

export function publicDiagnostic({
  severity,
  message,
  hint,
  file,
  line,
  column,
}: InnerDiagnostic): Diagnostic {
  return { severity, message, hint, file, line, column };
}

function errorOf(kind: StfErrorKind, diagnostics: readonly InnerDiagnostic[]): StfError {
  const lines = diagnostics.flatMap((diagnostic) => formatDiagnostic(diagnostic, NO_COLOURS));
  return new StfError(kind, lines.join("\n").replace(/^error: /, ""), diagnostics.map(publicDiagnostic));
}

/** An inner error as the library's users get it. */
export function publicError(error: unknown): unknown {
  if (error instanceof TargetLost) return errorOf("unreachable", error.diagnostics);
  if (error instanceof InputError) return errorOf("input", error.diagnostics);
  if (error instanceof Refusal) return errorOf("refused", [errorAt(undefined, error.message, error.hint)]);
  if (error instanceof PacketFault) return errorOf("fault", [errorAt(error.span, error.message)]);
  if (error instanceof Unsupported) return errorOf("unsupported", [errorAt(undefined, error.message)]);
  return error;
}

/** Every call of the library goes through here. */
export async function guarded<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw publicError(error);
  }
}
