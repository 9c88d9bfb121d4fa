import { Refusal, refuse } from "../../base/diagnostics.js";
import { causeOfFileError } from "../../base/files.js";

/** Does the work. A refusal, or an error of the file system, is reported as "cannot VERB 'FILE'". */
export function attempt<Result>(verb: string, file: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const start = `cannot ${verb} '${file}'`;
    if (error instanceof Refusal) refuse(file, `${start}: ${error.message}`, error.hint);
    if (error instanceof Error && "code" in error) refuse(file, `${start}: ${causeOfFileError(error)}`);
    throw error;
  }
}
