import { readBits, toHex, writeBits } from "../../base/bits.js";
import type { Side } from "../traces/first-difference.js";
import type { IgnoredNames } from "./ignored-names.js";

const NAME = String.raw`"(?:[^"\\]|\\.)*"|[^\s:="]+`;
const NUMBER = String.raw`0x[0-9a-f]+|\d+`;
const BINDING = new RegExp(`(?<= )(${NAME})(?::(\\d+))?=(${NUMBER})`, "g");
const SUBJECT = new RegExp(`^(\\w+)(?: (${NAME}))?`);
const WHOLE_PACKET = /^(\w+ \d+ )((?:[0-9a-f]{2})+)$/;

/** An ignored field in a packet's bytes. */
interface Stretch {
  readonly offset: number;
  readonly width: number;
  readonly value: bigint;
}

/** The headers that one stage has extracted or emitted so far. */
interface Headers {
  bits: number;
  readonly ignored: Stretch[];
}

function unquoted(name: string): string {
  return name.replace(/^"(.*)"$/, "$1");
}

/** A parser may skip bits, so a field is blanked only where its value is found. */
function blankBytes(line: string, { ignored }: Headers): string {
  const [, start, digits] = WHOLE_PACKET.exec(line) ?? [];
  if (digits === undefined || ignored.length === 0) return line;
  const bytes = Buffer.from(digits, "hex");
  for (const { offset, width, value } of ignored) {
    if (offset + width > bytes.length * 8) continue;
    if (readBits(bytes, offset, width) === value) writeBits(bytes, offset, width, 0n);
  }
  return `${start}${toHex(bytes)}`;
}

function blankHeader(line: string, header: string, headers: Headers, ignored: IgnoredNames): string {
  return line.replace(BINDING, (whole, name: string, size: string | undefined, value: string) => {
    const [offset, width] = [headers.bits, Number(size ?? 0)];
    headers.bits += width;
    if (!ignored.has(`${unquoted(header)}.${unquoted(name)}`)) return whole;
    headers.ignored.push({ offset, width, value: BigInt(value) });
    return `${name}:${width}`;
  });
}

/** One packet of a stored trace without the values of some fields, also in the bytes that go in and out. */
export function maskedSide(lines: readonly string[], ignored: IgnoredNames): Side {
  const parsed: Headers = { bits: 0, ignored: [] };
  let headers = parsed;
  let stages = 0;
  const compared = lines.map((indented) => {
    const line = indented.trim();
    const [, keyword, subject = ""] = SUBJECT.exec(line) ?? [];
    if (keyword === "stage" && stages++ > 0) headers = { bits: 0, ignored: [] };
    if (keyword === "output") return blankBytes(line, headers);
    if (keyword === "set") return ignored.has(unquoted(subject)) ? `set ${subject}` : line;
    if (keyword === "extract" || keyword === "emit") return blankHeader(line, subject, headers, ignored);
    return line.replace(BINDING, (whole, name: string) => (ignored.has(unquoted(name)) ? name : whole));
  });
  return { lines, compared: compared.with(0, blankBytes(compared[0] ?? "", parsed)) };
}
