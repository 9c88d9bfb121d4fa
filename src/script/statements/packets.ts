import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import { buildPacket } from "../../packet/build.js";
import { expectParts } from "../../packet/expect.js";
import type { Layer, Part } from "../../packet/parts.js";
import type { HexPattern } from "../../packet/pattern.js";
import { expectSame } from "../../packet/same.js";
import { parseDigits, printDigits } from "../hex-data.js";
import { printPart, readParts, type PartSyntax } from "../part-syntax.js";
import { at } from "../problems.js";
import type { Resolution } from "../resolution.js";
import { resolveParts } from "../resolve-parts.js";
import { unquoted, type Scanner } from "../scanner.js";
import type { Family, Located, Word } from "../syntax.js";
import { pathOf, quoteUnless } from "../words.js";

export type PacketStatement = Located<
  /** `digits` are an even number of lower-case hex digits. Files hold millions of these, so they have no parts. */
  | { kind: "packet"; port: Word; digits: string }
  | { kind: "packetParts"; port: Word; parts: readonly PartSyntax[] }
  | { kind: "packetCapture"; port: Word; path: Word; timed: boolean }
  | { kind: "expect"; port: Word; pattern: HexPattern }
  | { kind: "expectParts"; port: Word; parts: readonly PartSyntax[]; exact: boolean }
  | { kind: "expectSame"; port: Word; parts: readonly PartSyntax[] }
  | { kind: "expectCapture"; port: Word; path: Word }
  | { kind: "expectDrop" }
  | { kind: "noPacket" }
>;

/** A number, or in a network a host or such as `s1:2`. Constants may stand in either. */
const PLACE = String.raw`(?:\d+|(?:\$?[a-z_][\w-]*(?![\w-]))+(?::\$?\w+)?)`;
const PORT = new RegExp(String.raw`${PLACE}(?![^\s#$])`, "iy");
const PORTS = new RegExp(String.raw`${PLACE}(?:[ \t]*\|[ \t]*${PLACE})+(?![^\s#$])`, "iy");
const TIMED = /timed\b/iy;
const CAPTURE = /"[^"\n]+"(?![ \t]*\()|[^\s#"]+\.(?:pcap|pcapng|cap)(?![^\s#])/iy;
const HAS_PARTS = /\(|\$[a-z_]/i;
const DROP = /drop(?![^\s#])/iy;
const SAME = /same(?![^\s#$])(?![ \t]*\()/iy;
const END = /\$/y;

function readPort(scanner: Scanner): Word {
  return scanner.expectOnLine(PORT, "a port number in decimal");
}

/** The digits of `data`, which starts where the scanner stands. */
function digitsOf(scanner: Scanner, data: string): string {
  return parseDigits(data, (length, offset) => scanner.span(length, offset));
}

function parsePacket(scanner: Scanner, span: Span): PacketStatement {
  const port = readPort(scanner);
  const path = scanner.acceptOnLine(CAPTURE);
  if (path !== undefined) {
    const timed = scanner.acceptOnLine(TIMED) !== undefined;
    return { kind: "packetCapture", port, path: unquoted(path), timed, span };
  }

  const data = scanner.peekLine();
  if (HAS_PARTS.test(data)) return { kind: "packetParts", port, parts: readParts(scanner), span };
  const digits = digitsOf(scanner, data);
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

function parseExpect(scanner: Scanner, span: Span): PacketStatement {
  if (scanner.acceptOnLine(DROP) !== undefined) return { kind: "expectDrop", span };
  const port = scanner.acceptOnLine(PORTS) ?? readPort(scanner);
  const path = scanner.acceptOnLine(CAPTURE);
  if (path !== undefined) return { kind: "expectCapture", port, path: unquoted(path), span };

  const isSame = scanner.acceptOnLine(SAME) !== undefined;
  const data = scanner.peekLine();
  if (isSame || HAS_PARTS.test(data)) {
    const parts = readParts(scanner);
    const exact = scanner.acceptOnLine(END) !== undefined;
    return isSame
      ? { kind: "expectSame", port, parts, span }
      : { kind: "expectParts", port, parts, exact, span };
  }
  const exact = data.endsWith("$");
  const digits = digitsOf(scanner, exact ? data.slice(0, -1) : data);
  scanner.advance(data.length);
  return { kind: "expect", port, pattern: { digits, exact }, span };
}

function printCapture({ text }: Word): string {
  return quoteUnless(/^[^\s#]+\.pcap(?:ng)?$/, text);
}

function parsePort(text: string, { file }: Resolution): number {
  return file.network === undefined ? file.catalog.parsePort(text) : file.network.portOf(text);
}

function portOf(word: Word, resolution: Resolution): number {
  return resolution.value(word, (text) => parsePort(text, resolution));
}

/** What the nearest `packet` above sends. `user` is the statement that speaks of it. */
export function packetAbove(user: string, span: Span, { lastSent }: Resolution): readonly Part[] | "refused" {
  if (lastSent === undefined) refuse(span, `'${user}' speaks of the packet above it, and there is none`);
  if (lastSent === "capture") refuse(span, `'${user}' speaks of one packet, but a capture is sent above it`);
  return lastSent;
}

function changeOf(part: Part, span: Span): Layer {
  if (part.kind === "layer") return part;
  return refuse(span, "only headers can follow 'same'", "to expect other data, write the whole packet");
}

/** `expect 2 IPv4(ttl: 63)` compares the packet's first bytes, which is seldom what its author means. */
function warnOfInnerStart([first]: readonly Part[], span: Span, { lastSent, problems }: Resolution): void {
  const protocolOf = (part?: Part) => (part?.kind === "layer" ? part.format.protocol : undefined);
  if (typeof lastSent !== "object" || protocolOf(lastSent[0]) !== "Ethernet") return;
  if (first?.kind !== "layer" || [undefined, "Ethernet"].includes(protocolOf(first))) return;
  problems.warn(
    span,
    `this expects a packet that begins with ${first.format.name}, not with an Ethernet header`,
    "write the headers before it too, or start with 'same'",
  );
}

function addExpectation(
  { port, span }: { port: Word; span: Span },
  pattern: HexPattern,
  resolution: Resolution,
): void {
  const ports = resolution.value(port, (text) =>
    text.split("|").map((one) => parsePort(one.trim(), resolution)),
  );
  const anyOf = ports.length > 1 ? [...new Set(ports)] : undefined;
  resolution.steps.push({
    kind: "expect",
    port: present(ports[0]),
    anyOf,
    group: resolution.group,
    pattern,
    span,
  });
}

export const PACKETS: Family<PacketStatement> = {
  packet: {
    keywords: { packet: parsePacket },
    print: ({ port, digits }) => ["packet", port.text, ...printDigits(digits)],
    resolve({ port, digits, span }, resolution) {
      resolution.lastSent = [{ kind: "data", digits }];
      const bytes = Buffer.from(digits, "hex");
      resolution.steps.push({ kind: "send", port: portOf(port, resolution), bytes, span });
    },
  },
  packetParts: {
    print: ({ port, parts }) => ["packet", port.text, ...parts.map(printPart)],
    resolve({ port, parts: written, span }, resolution) {
      resolution.lastSent = "refused";
      const parts = resolveParts(written, span, resolution);
      const bytes = at(span, () => buildPacket(parts));
      if (bytes.length === 0) refuse(span, "the packet has no data");
      resolution.lastSent = parts;
      resolution.steps.push({ kind: "send", port: portOf(port, resolution), bytes, parts, span });
    },
  },
  packetCapture: {
    print: ({ port, path, timed }) => ["packet", port.text, printCapture(path), timed ? "timed" : undefined],
    resolve({ port, path, timed, span }, resolution) {
      resolution.lastSent = "capture";
      if (timed && resolution.file.network?.hasLatency) {
        const hint = "each packet crosses the whole network before the next is sent";
        refuse(span, "'timed' cannot keep a capture's timing where links have latency", hint);
      }
      resolution.steps.push({
        kind: "sendCapture",
        timed,
        port: portOf(port, resolution),
        path: pathOf(path),
        span,
      });
    },
  },
  expect: {
    keywords: { expect: parseExpect },
    print: ({ port, pattern }) => [
      "expect",
      port.text,
      ...printDigits(pattern.digits),
      pattern.exact ? "$" : undefined,
    ],
    resolve(statement, resolution) {
      const { pattern, span } = statement;
      if (pattern.exact && pattern.digits.length % 2 !== 0) {
        resolution.problems.warn(span, "no packet can match an odd number of hex digits that ends in '$'");
      }
      addExpectation(statement, pattern, resolution);
    },
  },
  expectParts: {
    print: ({ port, parts, exact }) => [
      "expect",
      port.text,
      ...parts.map(printPart),
      exact ? "$" : undefined,
    ],
    resolve(statement, resolution) {
      const { exact, span } = statement;
      const parts = resolveParts(statement.parts, span, resolution);
      warnOfInnerStart(parts, span, resolution);
      const pattern = at(span, () => expectParts(parts, exact));
      addExpectation(statement, pattern, resolution);
    },
  },
  expectSame: {
    print: ({ port, parts }) => ["expect", port.text, "same", ...parts.map(printPart)],
    resolve(statement, resolution) {
      const { span } = statement;
      const changes = resolveParts(statement.parts, span, resolution).map((part) => changeOf(part, span));
      const input = packetAbove("same", span, resolution);
      if (input === "refused") return;
      const pattern = at(span, () => expectSame(input, changes));
      addExpectation(statement, pattern, resolution);
    },
  },
  expectCapture: {
    print: ({ port, path }) => ["expect", port.text, printCapture(path)],
    resolve({ port, path, span }, resolution) {
      if (resolution.file.constants.expand(port).text.includes("|"))
        refuse(port.span, "a capture is expected on one port");
      resolution.steps.push({
        kind: "expectCapture",
        group: resolution.group,
        port: portOf(port, resolution),
        path: pathOf(path),
        span,
      });
    },
  },
  expectDrop: {
    print: () => ["expect", "drop"],
    resolve({ span }, resolution) {
      if (resolution.lastSent !== "capture") packetAbove("expect drop", span, resolution);
      resolution.steps.push({ kind: "expectSilence", written: "expect drop", span });
    },
  },
  noPacket: {
    keywords: { no_packet: (_, span) => ({ kind: "noPacket", span }) },
    print: () => ["no_packet"],
    resolve: ({ span }, { steps }) => void steps.push({ kind: "expectSilence", written: "no_packet", span }),
  },
};
