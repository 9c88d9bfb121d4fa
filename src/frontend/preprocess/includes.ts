import { realpathSync, statSync } from "node:fs";
import path from "node:path";
import { refuse } from "../../base/diagnostics.js";
import { readSource, resolveFrom } from "../../base/files.js";
import type { SourceFile, Span } from "../../base/source.js";
import { didYouMean } from "../../base/suggest.js";

/** The include files of architectures for which we have no switch. */
const OTHER_ARCHITECTURE = /^(.*_model|pna|t2?na|tofino.*|very_simple_.*)\.p4$/;

function isFile(file: string): boolean {
  try {
    return statSync(file, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

/** What tells one file from another, however its path is written. */
export function identityOf(source: SourceFile): string {
  if (source.builtIn) return `<${source.path}>`;
  return isFile(source.path) ? realpathSync(source.path) : source.path;
}

/** Finds the files that `#include` names, and reads each once. */
export class IncludeFinder {
  readonly userFiles = new Map<string, SourceFile>();

  constructor(
    private readonly includePaths: readonly string[],
    private readonly builtIns: ReadonlyMap<string, string>,
    private readonly onlyBuiltIns = false,
  ) {}

  /** `written` has its quotes or angle brackets. */
  find(written: string, from: SourceFile, at: Span): SourceFile {
    const name = written.slice(1, -1);
    if (this.onlyBuiltIns) {
      const message = `a program that a client sends can include only built-in files, not '${name}'`;
      return this.builtIn(name) ?? refuse(at, message, "preprocess it first");
    }
    const beside = resolveFrom(from.path, name);
    const candidates = this.includePaths.map((folder) => path.join(folder, name));
    if (path.isAbsolute(name) || (written.startsWith('"') && !from.builtIn)) candidates.unshift(beside);

    const file = candidates.find(isFile);
    if (file !== undefined) {
      const source = this.userFiles.get(file) ?? readSource(file, at);
      this.userFiles.set(file, source);
      return source;
    }
    const builtIn = this.builtIn(name);
    if (builtIn !== undefined) return builtIn;

    const hint = isFile(beside)
      ? `write "${name}" to include a file from this file's own folder`
      : this.hintFor(name);
    return refuse(at, `cannot find the include file '${name}'`, hint);
  }

  private builtIn(name: string): SourceFile | undefined {
    const text = this.builtIns.get(name);
    return text === undefined ? undefined : { path: name, text, builtIn: true };
  }

  private hintFor(name: string): string {
    const builtIn = [...this.builtIns.keys()];
    if (!OTHER_ARCHITECTURE.test(path.basename(name))) {
      return didYouMean(name, builtIn) ?? "name the folder that holds it with -I";
    }
    const architectures = builtIn.filter((known) => known !== "core.p4" && !known.includes("/"));
    return `stf runs only programs that include ${architectures.map((known) => `<${known}>`).join(" or ")}`;
  }
}
