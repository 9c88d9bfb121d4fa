import { allOnes, bitLength } from "../base/bits.js";
import { Refusal } from "../base/diagnostics.js";

/** Something that the control plane gives a value: a key, a parameter, a register's cell. */
export interface ValueField {
  readonly name: string;
  readonly width: number;
  /** The largest value that fits. */
  readonly max: bigint;
}

export function valueField(name: string, width: number): ValueField {
  return { name, width, max: allOnes(width) };
}

const NUMBER = /^(?:0x[0-9a-f]+|0b[01]+|0o[0-7]+|[1-9][0-9]*|0+)$/i;
const IPV4 = /^\d{1,3}(?:\.\d{1,3}){3}$/;
const MAC = /^[0-9a-f]{1,2}(?::[0-9a-f]{1,2}){5}$/i;
const IPV6_GROUP = /^[0-9a-f]{1,4}$/i;

const DOT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;
const COLON = 0x3a;
const LETTER_A = 0x61;
const LOWER_CASE = 0x20;

/** The bytes of a well-formed address as one number. Files hold millions, so this makes no strings. */
function joinBytes(text: string, separator: number, radix: number): number | undefined {
  let value = 0;
  let byte = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === separator) {
      value = value * 256 + byte;
      byte = 0;
    } else {
      byte = byte * radix + (code <= NINE ? code - ZERO : (code | LOWER_CASE) - LETTER_A + 10);
      if (byte > 255) return undefined;
    }
  }
  return value * 256 + byte;
}

function parseIpv4(text: string): number | undefined {
  return IPV4.test(text) ? joinBytes(text, DOT, 10) : undefined;
}

function parseMac(text: string): number | undefined {
  return MAC.test(text) ? joinBytes(text, COLON, 16) : undefined;
}

/** Rewrites the dotted end of `::ffff:10.0.0.1` as two groups. */
function withoutDottedEnd(text: string): string {
  const start = text.lastIndexOf(":") + 1;
  const end = parseIpv4(text.slice(start));
  if (end === undefined) return text;
  return `${text.slice(0, start)}${(end >>> 16).toString(16)}:${(end & 0xffff).toString(16)}`;
}

function parseIpv6(text: string): bigint | undefined {
  const halves = withoutDottedEnd(text).split("::");
  const [head = [], tail = []] = halves.map((half) => (half === "" ? [] : half.split(":")));
  const missing = 8 - head.length - tail.length;
  const complete = halves.length === 1 ? missing === 0 : halves.length === 2 && missing > 0;
  if (!complete) return undefined;
  const groups = [...head, ...Array<string>(missing).fill("0"), ...tail];
  if (!groups.every((group) => IPV6_GROUP.test(group))) return undefined;
  return BigInt(`0x${groups.map((group) => group.padStart(4, "0")).join("")}`);
}

function whyNoAddress(text: string, field: ValueField): Refusal {
  const misfit = (what: string, width: number): Refusal =>
    new Refusal(`${text} is ${what} address of ${width} bits, but '${field.name}' has ${field.width}`);
  if (parseIpv4(text) !== undefined) return misfit("an IPv4", 32);
  if (MAC.test(text)) return misfit("a MAC", 48);
  if (parseIpv6(text) !== undefined) return misfit("an IPv6", 128);
  if (!text.includes(":")) return new Refusal(`'${text}' is not a valid IPv4 address`);
  return new Refusal(`'${text}' is not a valid ${field.width === 128 ? "IPv6" : "MAC"} address`);
}

function whyNoNumber(text: string, field: ValueField): Refusal {
  if (text === "") return new Refusal(`a value for '${field.name}' is missing`);
  if (text.includes("*"))
    return new Refusal(`'${field.name}' needs one value here, so '*' cannot stand in it`);
  if (/^0\d+$/.test(text)) {
    return new Refusal(`'${text}' could be decimal or octal`, "drop the leading zeros, or write 0x for hex");
  }
  if (/^-\d/.test(text)) {
    return new Refusal(`'${text}' is negative`, "write the bits in two's complement, such as 0xff for -1");
  }
  const hint = /^[0-9a-f]+$/i.test(text) ? `did you mean '0x${text}'?` : undefined;
  return new Refusal(`'${text}' is not a valid value for '${field.name}'`, hint);
}

/** Refuses a value that would have to be cut. `text` is how the user wrote it. */
export function checkFits(value: bigint, field: ValueField, text: string): bigint {
  if (value <= field.max) return value;
  throw new Refusal(
    `${text} is too wide: it needs ${bitLength(value)} bits, and '${field.name}' has ${field.width}`,
  );
}

/** A number (decimal, 0x, 0b or 0o) or an address (IPv4, MAC or IPv6) that fits the field. */
export function parseValue(text: string, field: ValueField): bigint {
  if (NUMBER.test(text)) return checkFits(BigInt(text), field, text);
  if (field.width === 32 || field.width === 48) {
    const address = field.width === 32 ? parseIpv4(text) : parseMac(text);
    if (address !== undefined) return BigInt(address);
  }
  if (/[/&>]|\.\./.test(text)) throw new Refusal(`'${field.name}' needs one value here, not '${text}'`);
  if (/[.:]/.test(text)) {
    const address = field.width === 128 ? parseIpv6(text) : undefined;
    if (address === undefined) throw whyNoAddress(text, field);
    return address;
  }
  const plain = text.replace(/(?<=\w)_(?=[0-9a-f])/gi, "");
  if (NUMBER.test(plain)) return checkFits(BigInt(plain), field, text);
  throw whyNoNumber(text, field);
}

const WHOLE_NUMBER = /^(?:\d+|0x[0-9a-f]+|0b[01]+)$/i;

/** A port, an index, a handle or the like, from 0 to `max`. Leading zeros are decimal, as in BMv2. */
export function parseWholeNumber(text: string, what: string, max: number): number {
  if (!WHOLE_NUMBER.test(text)) throw new Refusal(`the ${what} must be a whole number, not '${text}'`);
  const value = Number(text);
  if (value > max) throw new Refusal(`${what} ${text} is out of range: the largest is ${max}`);
  return value;
}
