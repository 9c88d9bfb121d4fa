import { readBits, toHex, writeBits } from "../../base/bits.js";
import type { Side } from "./first-difference.js";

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
    if (readBits(bytes, offset, width) === value) writeBits(bytes, offset, width, 0n);
  }
  return `${start}${toHex(bytes)}`;
}

/** Takes the values of some fields out of stored traces, also from the bytes that go in and out. */
export class IgnoredFields {
  private readonly unseen: Set<string>;

  /** A name stands for each field whose own name ends with it: "ttl", "ipv4.ttl" or "hdr.ipv4.ttl". */
  constructor(private readonly names: readonly string[]) {
    this.unseen = new Set(names);
  }

  /** The names that have fitted no field so far. */
  get unused(): string[] {
    return [...this.unseen];
  }

  sideOf(lines: readonly string[]): Side {
    const parsed: Headers = { bits: 0, ignored: [] };
    let headers = parsed;
    let stages = 0;
    const compared = lines.map((indented) => {
      const line = indented.trim();
      const [, keyword, subject = ""] = SUBJECT.exec(line) ?? [];
      if (keyword === "stage" && stages++ > 0) headers = { bits: 0, ignored: [] };
      if (keyword === "output") return blankBytes(line, headers);
      if (keyword === "set") return this.has(unquoted(subject)) ? `set ${subject}` : line;
      if (keyword === "extract" || keyword === "emit") return this.blankHeader(line, subject, headers);
      return line.replace(BINDING, (whole, name: string) => (this.has(unquoted(name)) ? name : whole));
    });
    return { lines, compared: compared.with(0, blankBytes(compared[0] ?? "", parsed)) };
  }

  private blankHeader(line: string, header: string, headers: Headers): string {
    return line.replace(BINDING, (whole, name: string, size: string | undefined, value: string) => {
      const [offset, width] = [headers.bits, Number(size ?? 0)];
      headers.bits += width;
      if (!this.has(`${unquoted(header)}.${unquoted(name)}`, true)) return whole;
      headers.ignored.push({ offset, width, value: BigInt(value) });
      return `${name}:${width}`;
    });
  }

  /** A header's own lines leave out the struct that it lies in, so there a longer name fits too. */
  private has(field: string, mayLackStart = false): boolean {
    const fitting = this.names.filter(
      (name) => `.${field}`.endsWith(`.${name}`) || (mayLackStart && name.endsWith(`.${field}`)),
    );
    for (const name of fitting) this.unseen.delete(name);
    return fitting.length > 0;
  }
}
