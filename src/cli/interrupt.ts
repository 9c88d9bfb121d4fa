import { raiseExitStatus } from "./exit-status.js";

/** As a shell reports a process that the signal ended. */
const STATUSES = { SIGINT: 130, SIGTERM: 143 } as const;

/** Turns the first Ctrl-C or SIGTERM into a request to finish. A second one ends the process at once. */
export function catchInterrupt(): AbortSignal {
  const controller = new AbortController();
  for (const [name, status] of Object.entries(STATUSES)) {
    process.once(name, () => {
      raiseExitStatus(status);
      controller.abort();
    });
  }
  return controller.signal;
}
