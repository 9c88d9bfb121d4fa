// The three forms in which files hold protobuf messages.
import {
  fromBinary,
  fromJson,
  toBinary,
  toJsonString,
  type DescMessage,
  type JsonValue,
  type MessageShape,
} from "@bufbuild/protobuf";
import { fromText, toText } from "@bufbuild/protobuf/txtpb";
import { refuse } from "../base/diagnostics.js";
import { readBytes } from "../base/files.js";
import { parseJson } from "../base/json.js";
import type { SourceFile, Span } from "../base/source.js";
import { decodeText } from "../base/text.js";

export type MessageFormat = "text" | "json" | "binary";

/** As p4c tells them apart. */
export function formatOfFile(file: string): MessageFormat {
  if (/\.json$/i.test(file)) return "json";
  return /\.(bin|binpb|pb)$/i.test(file) ? "binary" : "text";
}

function octalEscape(byte: number): string {
  return `\\${byte.toString(8).padStart(3, "0")}`;
}

/** Spells text format as protoc and p4c do: no colon before a brace, and all but plain ASCII in octal. */
function inProtocStyle(text: string): string {
  return text
    .replace(/^( *)(\w+): \{\}$/gm, "$1$2 {\n$1}")
    .replace(/^( *\w+): \{$/gm, "$1 {")
    .replace(/\\(?:x([\da-f]{2})|.)/gi, (escape, digits?: string) =>
      digits === undefined ? escape : octalEscape(parseInt(digits, 16)),
    )
    .replace(/\P{ASCII}+/gu, (characters) => [...Buffer.from(characters)].map(octalEscape).join(""));
}

export function formatMessage<Desc extends DescMessage>(
  schema: Desc,
  message: MessageShape<Desc>,
  format: MessageFormat,
): string | Uint8Array {
  if (format === "binary") return toBinary(schema, message);
  if (format === "json") return `${toJsonString(schema, message, { prettySpaces: 2 })}\n`;
  return `# proto-message: ${schema.typeName}\n\n${inProtocStyle(toText(schema, message))}`;
}

/** The library tells no position, so this finds the shortest start of the text that has the same fault. */
function placeOfTextFault(schema: DescMessage, source: SourceFile, cause: string): Span {
  let [sound, faulty] = [0, source.text.length];
  while (faulty - sound > 1) {
    const middle = (sound + faulty) >> 1;
    try {
      fromText(schema, source.text.slice(0, middle));
      sound = middle;
    } catch (error) {
      if ((error as Error).message === cause) faulty = middle;
      else sound = middle;
    }
  }
  const lines = source.text.slice(0, faulty).trimEnd().split("\n");
  const line = lines.at(-1) ?? "";
  const length = /\w+$/.exec(line)?.[0].length ?? 1;
  return { source, line: lines.length, column: Math.max(1, line.length - length + 1), length };
}

/** `namedAt` is where the user asked for the file. Throws an InputError. */
export function readMessage<Desc extends DescMessage>(
  schema: Desc,
  file: string,
  namedAt?: Span,
): MessageShape<Desc> {
  const bytes = readBytes(file, namedAt);
  const format = formatOfFile(file);
  const source = { path: file, text: format === "binary" ? "" : decodeText(bytes, file) };
  const json = format === "json" ? (parseJson(source) as JsonValue) : null;
  try {
    if (format === "binary") return fromBinary(schema, bytes);
    return format === "json" ? fromJson(schema, json) : fromText(schema, source.text);
  } catch (error) {
    const cause = (error as Error).message;
    const where = format === "text" ? placeOfTextFault(schema, source, cause) : file;
    return refuse(where, `this is no ${schema.name} in ${format} format: ${cause}`);
  }
}
