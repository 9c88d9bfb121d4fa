import { refuse } from "../base/diagnostics.js";
import { needMemory } from "../base/memory.js";
import type { Span } from "../base/source.js";

const PLAIN_DATA = /^[0-9a-f* \t]*$/i;

const LONG_DATA = 2 ** 16;
/** About what it takes to drop the blanks between bytes, and later to explain a mismatch. */
const BYTES_PER_CHARACTER = 32;

/** The span of `length` characters that start `offset` characters into the data. */
type Locate = (length: number, offset: number) => Span;

function hintFor(group: string, stray: string): string {
  if (/^drop$/i.test(group)) return "'expect drop' takes no port";
  if (/^\/(?:$|\w+\()/.test(group)) return "only blanks stand between the parts of a packet";
  if (stray === "/") return "comments start with '#'";
  return "write hex digits, a header with parentheses such as UDP(), or the name of a .pcap file";
}

/** Data as tools print it, with `0x` or colons. There `0x1 0x2` means two bytes, so groups must be whole bytes. */
function parsePasted(data: string, locate: Locate): string {
  let digits = "";
  for (const { 0: group, index } of data.matchAll(/[^\s:]+/g)) {
    const own = group.replace(/^0x(?=.)/i, "");
    const stray = /[^0-9a-f*]/iu.exec(own);
    if (stray !== null) {
      const span = locate(stray[0].length, index + group.length - own.length + stray.index);
      if (stray[0] === "$") refuse(span, "'$' can only end the data of an 'expect'");
      refuse(span, `'${stray[0]}' is not a hex digit`, hintFor(group, stray[0]));
    }
    const isDelimited = own !== group || data[index - 1] === ":" || data[index + group.length] === ":";
    if (isDelimited && own.length % 2 !== 0) {
      refuse(locate(group.length, index), `'${group}' has an odd number of hex digits`, "a byte takes two");
    }
    digits += own;
  }
  return digits;
}

/** The lower-case digits and stars of hex data. */
export function parseDigits(data: string, locate: Locate): string {
  if (data.length > LONG_DATA) needMemory(data.length * BYTES_PER_CHARACTER, locate(1, 0));
  const digits = PLAIN_DATA.test(data) ? data.replace(/[ \t]+/g, "") : parsePasted(data, locate);
  return digits.toLowerCase();
}

/** Groups of four bytes. */
export function printDigits(digits: string): string[] {
  return digits.match(/.{1,8}/g) ?? [];
}
