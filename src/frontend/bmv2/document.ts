import { JsonPositions } from "../../base/json.js";
import type { SourceFile, Span } from "../../base/source.js";
import { labelsIn, type PathOf } from "./source-paths.js";

/** Something that p4c has marked with its place in the P4 program. */
interface Sourced {
  readonly source_info?: {
    readonly filename?: string | null;
    readonly line?: number | null;
    readonly column?: number | null;
    readonly source_fragment?: string | null;
  } | null;
}

/** Positions in p4c's JSON, and in the P4 program that it was compiled from. */
export class Positions extends JsonPositions {
  private readonly p4Files = new Map<string, SourceFile>();

  constructor(
    source: SourceFile,
    root: unknown,
    private readonly pathOf: PathOf = labelsIn(source.path),
  ) {
    super(source, root);
  }

  /** The place in the P4 program if it is known, or else the one in the JSON text. */
  spanOf(value: object): Span {
    const { filename, line, column, source_fragment: fragment } = (value as Sourced).source_info ?? {};
    if (!filename || !line) return this.whenAsked(value);
    const source = this.p4Files.get(filename) ?? { path: this.pathOf(filename), text: "" };
    this.p4Files.set(filename, source);
    return { source, line, column: (column ?? 0) + 1, length: fragment?.length ?? 1 };
  }

  private whenAsked(value: object): Span {
    let found: Span | undefined;
    const find = () => (found ??= this.inJson(value));
    return {
      source: this.source,
      get line() {
        return find().line;
      },
      get column() {
        return find().column;
      },
      get length() {
        return find().length;
      },
    };
  }
}
