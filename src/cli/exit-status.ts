export const EXIT = { passed: 0, skipped: 0, failed: 1, error: 2 } as const;

/** The worst status wins. The process is left to end by itself, so that no output is cut. */
export function raiseExitStatus(status: number): void {
  process.exitCode = Math.max(Number(process.exitCode ?? 0), status);
}
