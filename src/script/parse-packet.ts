import { refuse } from "../base/diagnostics.js";
import type { Span } from "../base/source.js";
import { unquoted, type Scanner } from "./scanner.js";
import type { Statement, Word } from "./syntax.js";

const PORT = /\d+(?![^\s#$])/y;
const CAPTURE = /"[^"\n]+"|[^\s#"]+\.(?:pcap|pcapng|cap)(?![^\s#])/iy;
const PLAIN_DATA = /^[0-9a-f* \t]*$/i;

/** Data as tools print it, with `0x` or colons. There `0x1 0x2` means two bytes, so groups must be whole bytes. */
function readPastedDigits(scanner: Scanner, data: string): string {
  let digits = "";
  for (const { 0: group, index } of data.matchAll(/[^\s:]+/g)) {
    const own = group.replace(/^0x(?=.)/i, "");
    const stray = /[^0-9a-f*]/iu.exec(own);
    if (stray !== null) {
      const span = scanner.span(stray[0].length, index + group.length - own.length + stray.index);
      if (stray[0] === "$") refuse(span, "'$' can only end the data of an 'expect'");
      const hint =
        stray[0] === "/" ? "comments start with '#'" : "write hex digits, or the name of a .pcap file";
      refuse(span, `'${stray[0]}' is not a hex digit`, hint);
    }
    const isDelimited = own !== group || data[index - 1] === ":" || data[index + group.length] === ":";
    if (isDelimited && own.length % 2 !== 0) {
      refuse(
        scanner.span(group.length, index),
        `'${group}' has an odd number of hex digits`,
        "a byte takes two",
      );
    }
    digits += own;
  }
  return digits;
}

/** The lower-case digits and stars of `data`, which starts where the scanner stands. */
function readDigits(scanner: Scanner, data: string): string {
  const digits = PLAIN_DATA.test(data) ? data.replace(/[ \t]+/g, "") : readPastedDigits(scanner, data);
  return digits.toLowerCase();
}

function readPort(scanner: Scanner): Word {
  return scanner.expectOnLine(PORT, "a port number in decimal");
}

export function parsePacket(scanner: Scanner, span: Span): Statement {
  const port = readPort(scanner);
  const path = scanner.acceptOnLine(CAPTURE);
  if (path !== undefined) return { kind: "packetCapture", port, path: unquoted(path), span };

  const data = scanner.peekLine();
  const digits = readDigits(scanner, data);
  if (digits === "")
    refuse(span, "the packet has no data", "write 'packet PORT HEX' or 'packet PORT FILE.pcap'");
  if (digits.includes("*"))
    refuse(scanner.span(1, data.indexOf("*")), "a packet that is sent cannot hold '*'");
  if (digits.length % 2 !== 0) {
    const message = `the packet has an odd number of hex digits (${digits.length})`;
    refuse(scanner.span(data.length), message, "a byte takes two");
  }
  scanner.advance(data.length);
  return { kind: "packet", port, digits, span };
}

export function parseExpect(scanner: Scanner, span: Span): Statement {
  const port = readPort(scanner);
  const path = scanner.acceptOnLine(CAPTURE);
  if (path !== undefined) return { kind: "expectCapture", port, path: unquoted(path), span };

  const data = scanner.peekLine();
  const exact = data.endsWith("$");
  const digits = readDigits(scanner, exact ? data.slice(0, -1) : data);
  scanner.advance(data.length);
  return { kind: "expect", port, pattern: { digits, exact }, span };
}
