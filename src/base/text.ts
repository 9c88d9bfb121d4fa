import { refuse } from "./diagnostics.js";
import { encodingOf } from "./encodings.js";
import type { SourceFile } from "./source.js";

/** The second is the mark of a UTF-8 file into which another encoding has strayed. */
export const BYTE_ORDER_MARK = /^(?:\ufeff|\xef\xbb\xbf)/;

/** Spaces other than the plain one, and those without width where they split no word. */
const ODD_SPACE = /[\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]|[\u200b\u2060\ufeff](?:(?<!\w.)|(?!\w))/g;

/** STF has no escapes, and P4 and JSON have. */
const STRINGS = [/"[^"]*"/g, /"[^"\\]*(?:\\.[^"\\]*){0,1000}"/g];

/** What any of our languages would take for a string keeps its characters. */
function withPlainSpaces(line: string): string {
  if (line.search(ODD_SPACE) === -1) return line;
  const isQuoted = new Uint8Array(line.length);
  for (const pattern of STRINGS) {
    for (const { 0: text, index } of line.matchAll(pattern)) isQuoted.fill(1, index, index + text.length);
  }
  return line.replace(ODD_SPACE, (space, index: number) => (isQuoted[index] ? space : " "));
}

/** Text as people save it, with the byte-order mark gone, "\n" for line ends, and plain spaces outside strings. */
export function decodeSource(bytes: Buffer, path: string): SourceFile {
  const encoding = encodingOf(bytes);
  const decoded = encoding.decode(bytes);
  if (decoded.includes("\0")) {
    refuse(path, "this is not a text file: it holds zero bytes", "save it as UTF-8");
  }
  let text = decoded.replace(BYTE_ORDER_MARK, "").replace(/\r\n?/g, "\n");
  if (text.search(ODD_SPACE) !== -1) text = text.replace(/[^\n]+/g, withPlainSpaces);
  return encoding.isGuess ? { path, text, encodingIsGuessed: true } : { path, text };
}

export function decodeText(bytes: Buffer, file: string): string {
  return decodeSource(bytes, file).text;
}

/** Whether `text`, a part of `source`, may have been meant as other characters. */
export function mayBeMisread(text: string, source: SourceFile): boolean {
  return source.encodingIsGuessed === true && /\P{ASCII}/u.test(text);
}
