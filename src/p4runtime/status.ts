import { InputError, Refusal, type Diagnostic } from "../base/diagnostics.js";

/** gRPC's status codes. They stand here so that translating messages needs no transport. */
export const CODE = {
  OK: 0,
  CANCELLED: 1,
  UNKNOWN: 2,
  INVALID_ARGUMENT: 3,
  DEADLINE_EXCEEDED: 4,
  NOT_FOUND: 5,
  ALREADY_EXISTS: 6,
  PERMISSION_DENIED: 7,
  RESOURCE_EXHAUSTED: 8,
  FAILED_PRECONDITION: 9,
  ABORTED: 10,
  OUT_OF_RANGE: 11,
  UNIMPLEMENTED: 12,
  INTERNAL: 13,
  UNAVAILABLE: 14,
  DATA_LOSS: 15,
  UNAUTHENTICATED: 16,
} as const;

export type CodeName = keyof typeof CODE;

/** A refusal with the code that P4Runtime gives it. */
export class StatusError extends Refusal {
  constructor(
    readonly code: CodeName,
    message: string,
  ) {
    super(message);
  }
}

export function fail(code: CodeName, message: string): never {
  throw new StatusError(code, message);
}

export function invalid(message: string): never {
  return fail("INVALID_ARGUMENT", message);
}

function describe({ file, line, column, message }: Diagnostic): string {
  const place = [file, line, column].filter((part) => part !== undefined).join(":");
  return place === "" ? message : `${place}: ${message}`;
}

/** The status of anything that was thrown. */
export function statusOf(error: unknown): StatusError {
  if (error instanceof StatusError) return error;
  if (error instanceof Refusal) return new StatusError("INVALID_ARGUMENT", error.message);
  if (error instanceof InputError) {
    return new StatusError("INVALID_ARGUMENT", error.diagnostics.map(describe).join("\n"));
  }
  return new StatusError("INTERNAL", `a fault of stf: ${error instanceof Error ? error.message : error}`);
}
