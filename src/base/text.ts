import { isUtf8 } from "node:buffer";
import { refuse } from "./diagnostics.js";

/** Our languages are ASCII at heart, so UTF-16 without a mark shows in where the zero bytes stand. */
function utf16Order(bytes: Buffer): "little" | "big" | undefined {
  const [first, second] = bytes;
  if (bytes.length < 2 || bytes.length % 2 !== 0) return undefined;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "little";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "big";
  return undefined;
}

function decode(bytes: Buffer): string {
  const order = utf16Order(bytes);
  if (order === "little") return bytes.toString("utf16le");
  if (order === "big") return Buffer.from(bytes).swap16().toString("utf16le");
  // Other encodings differ only in comments and strings, and Latin-1 loses no byte of them.
  return bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
}

/** Text as people save it, with the byte-order mark gone, "\n" for line ends, and plain spaces. */
export function decodeText(bytes: Buffer, file: string): string {
  const text = decode(bytes);
  if (text.includes("\0")) {
    refuse(file, "this is not a text file: it holds zero bytes", "save it as UTF-8");
  }
  return text
    .replace(/^\ufeff/, "")
    .replace(/\r\n?/g, "\n")
    .replace(/[\u00a0\u2007\u202f\u3000]/g, " ");
}
