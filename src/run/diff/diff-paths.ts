import { readdirSync, statSync, type Stats } from "node:fs";
import path from "node:path";
import { refuse, warningAt, type Diagnostic } from "../../base/diagnostics.js";
import { causeOfFileError } from "../../base/files.js";
import { PacketList } from "../../capture/packet-list.js";
import { hasCaptureName, readCapture } from "../../capture/read-capture.js";
import { isTraceFile } from "../traces/read-golden.js";
import { diffCaptures, type DiffOptions } from "./captures.js";
import type { Comparison } from "./comparison.js";
import { diffTraces } from "./traces.js";

export interface Diff {
  /** One for two files, and for two folders, one for each name. */
  readonly comparisons: readonly Comparison[];
  readonly warnings: readonly Diagnostic[];
}

function attempt<T>(file: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    return refuse(file, `cannot read '${file}': ${causeOfFileError(error)}`);
  }
}

function statsOf(file: string): Stats {
  return attempt(file, () => statSync(file));
}

function kindOf(file: string): "folder" | "trace" | "capture" {
  const stats = statsOf(file);
  if (stats.isDirectory()) return "folder";
  // A pipe can be read only once.
  return stats.isFile() && (isTraceFile(file) || file.endsWith(".trace")) ? "trace" : "capture";
}

function capturesIn(folder: string): string[] {
  const names = attempt(folder, () => readdirSync(folder)).filter(hasCaptureName);
  if (names.length === 0) refuse(folder, "this folder has no .pcap, .pcapng or .cap file");
  return names;
}

function diffFolders(folderA: string, folderB: string, options: DiffOptions): Diff {
  const [inA, inB] = [capturesIn(folderA), capturesIn(folderB)];
  const warnings: Diagnostic[] = [];

  /** A port that no packet has used may have no file, or one whose header was never written. */
  function packetsOf(file: string, exists: boolean): PacketList {
    if (exists && statsOf(file).size > 0) return readCapture(file);
    warnings.push(warningAt(file, `the file is ${exists ? "empty" : "missing"}, and counts as no packets`));
    return new PacketList();
  }

  const byPort = new Intl.Collator("en", { numeric: true });
  const comparisons = [...new Set([...inA, ...inB])].sort(byPort.compare).map((name) => {
    const [a, b] = [path.join(folderA, name), path.join(folderB, name)];
    const found = diffCaptures(packetsOf(a, inA.includes(name)), packetsOf(b, inB.includes(name)), options);
    return { a, b, ...found };
  });
  return { comparisons, warnings };
}

/** Compares two captures, two folders of captures, or two traces. Throws an `InputError`. */
export function diffPaths(a: string, b: string, options: DiffOptions): Diff {
  const [kind, otherKind] = [kindOf(a), kindOf(b)];
  if (kind !== otherKind) {
    const what = (found: string) => (found === "capture" ? "is not" : `is a ${found}`);
    const [first, second] = kind === "capture" ? [b, a] : [a, b];
    const [known, other] = kind === "capture" ? [otherKind, kind] : [kind, otherKind];
    const hint = "give two captures, two folders of captures, or two traces";
    refuse(undefined, `'${first}' ${what(known)}, and '${second}' ${what(other)}`, hint);
  }
  if (kind === "folder") return diffFolders(a, b, options);
  if (kind === "trace") return { comparisons: [diffTraces(a, b, options.ignored)], warnings: [] };
  return { comparisons: [{ a, b, ...diffCaptures(readCapture(a), readCapture(b), options) }], warnings: [] };
}
