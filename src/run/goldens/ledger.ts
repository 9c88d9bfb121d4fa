import { createHash } from "node:crypto";
import { refuse } from "../../base/diagnostics.js";
import { formatLocation, locationOf, type Span } from "../../base/source.js";
import { realPathOf } from "../../base/write-file.js";

/** What a statement says that a golden should hold. */
export interface Claim {
  readonly path: string;
  readonly span: Span;
  /** Equal for equal contents. */
  readonly fingerprint: string;
  /** Absent if the golden holds that already. */
  readonly write?: () => void;
}

export function fingerprintOf(chunks: Iterable<string | Uint8Array>): string {
  const hash = createHash("sha256");
  for (const chunk of chunks) hash.update(`${chunk.length}:`).update(chunk);
  return hash.digest("hex");
}

/** Through this, one run writes all its goldens. It keeps them from replacing an input, or each other. */
export class GoldenLedger {
  private readonly inputs: ReadonlySet<string>;
  private readonly claims = new Map<string, { readonly fingerprint: string; readonly place: string }>();

  constructor(inputs: Iterable<string>) {
    this.inputs = new Set(Array.from(inputs, realPathOf));
  }

  /** Writes what the claims of one test ask for, or if one is refused, nothing. Gives the paths written. */
  settle(claims: readonly Claim[]): string[] {
    const writes = new Map<string, Claim>();
    for (const claim of claims) {
      const identity = realPathOf(claim.path);
      this.admit(claim, identity);
      if (claim.write !== undefined && !writes.has(identity)) writes.set(identity, claim);
    }
    for (const { write } of writes.values()) write?.();
    return Array.from(writes.values(), ({ path }) => path);
  }

  private admit({ path, span, fingerprint, write }: Claim, identity: string): void {
    if (write !== undefined && this.inputs.has(identity)) {
      refuse(
        span,
        `'${path}' is not updated, because it is an input of a test`,
        "give the golden its own name",
      );
    }
    const earlier = this.claims.get(identity);
    if (earlier === undefined) {
      this.claims.set(identity, { fingerprint, place: formatLocation(locationOf(span)) });
    } else if (earlier.fingerprint !== fingerprint) {
      const message = `'${path}' is not updated, because ${earlier.place} needs other contents in it`;
      refuse(span, message, "give each test and each port a golden of its own");
    }
  }
}
