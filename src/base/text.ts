import { isAscii } from "node:buffer";
import { refuse } from "./diagnostics.js";
import { encodingOf } from "./encodings.js";
import { needMemory } from "./memory.js";
import type { SourceFile } from "./source.js";

/** The second is the mark of a UTF-8 file into which another encoding has strayed. */
export const BYTE_ORDER_MARK = /^(?:\ufeff|\xef\xbb\xbf)/;

/** Spaces other than the plain one, and those without width where they split no word. */
const ODD_SPACE = /[\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]|[\u200b\u2060\ufeff](?:(?<!\w.)|(?!\w))/g;

/** STF has no escapes, and P4 and JSON have. */
const STRINGS = [/"[^"]*"/g, /"[^"\\]*(?:\\.[^"\\]*){0,1000}"/g];

const BYTES_PER_MATCH = 32;

/** What any of our languages would take for a string keeps its characters. */
function withPlainSpaces(line: string, path: string): string {
  if (line.search(ODD_SPACE) === -1) return line;
  needMemory(line.length * BYTES_PER_MATCH, path);
  const isQuoted = new Uint8Array(line.length);
  for (const pattern of STRINGS) {
    for (const { 0: text, index } of line.matchAll(pattern)) isQuoted.fill(1, index, index + text.length);
  }
  return line.replace(ODD_SPACE, (space, index: number) => (isQuoted[index] ? space : " "));
}

const PIECE_LENGTH = 2 ** 16;

/** Replacing in a whole large text takes dozens of bytes for each match, so this goes piece by piece. */
function tidied(text: string, path: string): string {
  const lineEnd = /\r\n?|\n/g;
  const pieces: string[] = [];
  for (let start = 0; start < text.length;) {
    lineEnd.lastIndex = start + PIECE_LENGTH;
    const end = lineEnd.test(text) ? lineEnd.lastIndex : text.length;
    const lines = text.slice(start, end).split(lineEnd);
    pieces.push(lines.map((line) => withPlainSpaces(line, path)).join("\n"));
    start = end;
  }
  return pieces.join("");
}

/** A text that needs tidying is held three times meanwhile, and a character beyond ASCII may double each copy. */
function memoryToDecode(bytes: Buffer): number {
  if (!isAscii(bytes)) return bytes.length * 6;
  return bytes.length * (bytes.includes("\r") ? 3 : 1);
}

/** Text as people save it, with the byte-order mark gone, "\n" for line ends, and plain spaces outside strings. */
export function decodeSource(bytes: Buffer, path: string): SourceFile {
  needMemory(memoryToDecode(bytes), path);
  const encoding = encodingOf(bytes);
  const decoded = encoding.decode(bytes);
  if (decoded.includes("\0")) {
    refuse(path, "this is not a text file: it holds zero bytes", "save it as UTF-8");
  }
  let text = decoded.replace(BYTE_ORDER_MARK, "");
  if (text.includes("\r") || text.search(ODD_SPACE) !== -1) text = tidied(text, path);
  return encoding.isGuess ? { path, text, encodingIsGuessed: true } : { path, text };
}

const BYTES_PER_LINE = 64;

/** For a reader that is about to keep something for each line. */
export function needMemoryForLines({ text, path }: SourceFile): void {
  let lines = 1;
  for (let at = text.indexOf("\n"); at !== -1; at = text.indexOf("\n", at + 1)) lines++;
  needMemory(lines * BYTES_PER_LINE, path);
}

export function linesOf(source: SourceFile): string[] {
  needMemoryForLines(source);
  return source.text.split("\n");
}

export function decodeText(bytes: Buffer, file: string): string {
  return decodeSource(bytes, file).text;
}

/** Whether `text`, a part of `source`, may have been meant as other characters. */
export function mayBeMisread(text: string, source: SourceFile): boolean {
  return source.encodingIsGuessed === true && /\P{ASCII}/u.test(text);
}
