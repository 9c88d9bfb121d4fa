/** A text that was read: a user's file, or one of our own include files. */
export interface SourceFile {
  /** The path as it is shown to the user. */
  readonly path: string;
  /** Decoded text with "\n" line ends. Empty when only the path is known. */
  readonly text: string;
  /** True for the include files that ship with stf. */
  readonly builtIn?: boolean;
  /** True for a text that came over the network, which must not make us read any file. */
  readonly remote?: boolean;
  /** True if the file is not in UTF-8 or UTF-16. */
  readonly encodingIsGuessed?: boolean;
}

/** A stretch of one line of a source. Lines and columns count from 1. */
export interface Span {
  readonly source: SourceFile;
  readonly line: number;
  readonly column: number;
  readonly length: number;
}

/** A position as plain data, for results and traces. */
export interface Location {
  readonly file: string;
  readonly line: number;
}

export function locationOf(span: Span): Location {
  return { file: span.source.path, line: span.line };
}

export function formatLocation(location: Location): string {
  return `${location.file}:${location.line}`;
}

/** Where the line that was last asked for starts. Diagnostics come in order, and there may be thousands. */
const bookmarks = new WeakMap<SourceFile, { line: number; start: number }>();

/** The whole line on which a span stands, if the text is known. */
export function lineText(span: Span): string | undefined {
  const { text } = span.source;
  let { line, start } = bookmarks.get(span.source) ?? { line: 1, start: 0 };
  for (; line > Math.max(1, span.line); line--) start = start < 2 ? 0 : text.lastIndexOf("\n", start - 2) + 1;
  for (; line < span.line; line++) {
    start = text.indexOf("\n", start) + 1;
    if (start === 0) return undefined;
  }
  bookmarks.set(span.source, { line, start });
  if (start >= text.length) return undefined;
  const end = text.indexOf("\n", start);
  return text.slice(start, end === -1 ? undefined : end);
}

/** What a span covers, or nothing if the text is not known. */
export function spanText(span: Span): string {
  return lineText(span)?.slice(span.column - 1, span.column - 1 + span.length) ?? "";
}
