import { isUtf8 } from "node:buffer";

/** One way to store text. Encoding what was decoded gives the same bytes. */
export interface Encoding {
  /** True if the bytes do not prove it, so that characters beyond ASCII may be misread. */
  readonly isGuess: boolean;
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

function native(name: BufferEncoding, isGuess = false): Encoding {
  return { isGuess, decode: (bytes) => bytes.toString(name), encode: (text) => Buffer.from(text, name) };
}

const UTF16_BIG: Encoding = {
  isGuess: false,
  decode: (bytes) => Buffer.from(bytes).swap16().toString("utf16le"),
  encode: (text) => Buffer.from(text, "utf16le").swap16(),
};

/** Replacing in a whole large text takes dozens of bytes for each match. */
const PIECES = /[^]{1,4096}/gu;

/** Node cannot write GBK, so the table is made by reading every pair of bytes. */
function gbk(): Encoding {
  const decoder = new TextDecoder("gbk");
  const pairs = new Map<string, string>();
  for (let lead = 0x81; lead <= 0xfe; lead++) {
    for (let trail = 0x40; trail <= 0xfe; trail++) {
      pairs.set(decoder.decode(Uint8Array.of(lead, trail)), String.fromCharCode(lead, trail));
    }
  }
  const pairOf = (character: string) => pairs.get(character) ?? "?";
  const encodePiece = (piece: string) => Buffer.from(piece.replace(/\P{ASCII}/gu, pairOf), "latin1");
  return {
    isGuess: true,
    decode: (bytes) => decoder.decode(bytes),
    encode: (text) => Buffer.concat((text.match(PIECES) ?? []).map(encodePiece)),
  };
}

/** Two different common Chinese characters in a row, which read as Latin-1 would be no word. */
const CHINESE_WORD = /([\xb0-\xf7][\xa1-\xfe])(?!\1)[\xb0-\xf7][\xa1-\xfe]/;

function asChinese(bytes: Buffer): Encoding | undefined {
  if (!CHINESE_WORD.test(bytes.toString("latin1"))) return undefined;
  try {
    const encoding = gbk();
    return encoding.encode(encoding.decode(bytes)).equals(bytes) ? encoding : undefined;
  } catch {
    // Node can be built without its tables of encodings.
    return undefined;
  }
}

/** Our languages are ASCII at heart, so UTF-16 without a mark shows in where the zero bytes stand. */
function asUtf16(bytes: Buffer): Encoding | undefined {
  const [first, second] = bytes;
  if (bytes.length < 2 || bytes.length % 2 !== 0) return undefined;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return native("utf16le");
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return UTF16_BIG;
  return undefined;
}

/** Latin-1 stands in for every other encoding, since it loses no byte of a comment. */
export function encodingOf(bytes: Buffer): Encoding {
  return asUtf16(bytes) ?? (isUtf8(bytes) ? native("utf8") : (asChinese(bytes) ?? native("latin1", true)));
}
