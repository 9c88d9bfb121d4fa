// The three forms in which files hold protobuf messages.
import {
  fromBinary,
  fromJsonString,
  toBinary,
  toJsonString,
  type DescMessage,
  type MessageShape,
} from "@bufbuild/protobuf";
import { fromText, toText } from "@bufbuild/protobuf/txtpb";
import { refuse } from "../base/diagnostics.js";
import { readBytes } from "../base/files.js";
import type { Span } from "../base/source.js";
import { decodeText } from "../base/text.js";

export type MessageFormat = "text" | "json" | "binary";

/** As p4c tells them apart. */
export function formatOfFile(file: string): MessageFormat {
  if (/\.json$/i.test(file)) return "json";
  return /\.(bin|binpb|pb)$/i.test(file) ? "binary" : "text";
}

/** Spells text format as protoc and p4c do: no colon before a brace, and bytes in octal. */
function inProtocStyle(text: string): string {
  const octal = (escape: string, digits?: string) =>
    digits === undefined ? escape : `\\${parseInt(digits, 16).toString(8).padStart(3, "0")}`;
  return text
    .replace(/^( *)(\w+): \{\}$/gm, "$1$2 {\n$1}")
    .replace(/^( *\w+): \{$/gm, "$1 {")
    .replace(/\\(?:x([\da-f]{2})|.)/gi, octal);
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

/** `namedAt` is where the user asked for the file. Throws an InputError. */
export function readMessage<Desc extends DescMessage>(
  schema: Desc,
  file: string,
  namedAt?: Span,
): MessageShape<Desc> {
  const bytes = readBytes(file, namedAt);
  const format = formatOfFile(file);
  const text = format === "binary" ? "" : decodeText(bytes, file);
  try {
    if (format === "binary") return fromBinary(schema, bytes);
    return format === "json" ? fromJsonString(schema, text) : fromText(schema, text);
  } catch (error) {
    return refuse(file, `this is no ${schema.name} in ${format} format: ${(error as Error).message}`);
  }
}
