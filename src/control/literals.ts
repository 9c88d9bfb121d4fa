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
const IPV4 = /^(\d{1,3})\.(\d{1,3})\.(\d{1,3})\.(\d{1,3})$/;
const MAC = /^[0-9a-f]{1,2}(?::[0-9a-f]{1,2}){5}$/i;
const IPV6_GROUP = /^[0-9a-f]{1,4}$/i;

function parseIpv4(text: string): number | undefined {
  const parts = IPV4.exec(text);
  if (parts === null) return undefined;
  let value = 0;
  for (let index = 1; index <= 4; index++) {
    const byte = Number(parts[index]);
    if (byte > 255) return undefined;
    value = value * 256 + byte;
  }
  return value;
}

function joinGroups(groups: readonly string[], digits: number): bigint {
  let hex = "0x";
  for (const group of groups) hex += group.padStart(digits, "0");
  return BigInt(hex);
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
  return groups.every((group) => IPV6_GROUP.test(group)) ? joinGroups(groups, 4) : undefined;
}

function checkAddressWidth(text: string, what: string, width: number, field: ValueField): void {
  if (field.width === width) return;
  throw new Refusal(`${text} is ${what} address of ${width} bits, but '${field.name}' has ${field.width}`);
}

function parseAddress(text: string, field: ValueField): bigint {
  if (!text.includes(":")) {
    const value = parseIpv4(text);
    if (value === undefined) throw new Refusal(`'${text}' is not a valid IPv4 address`);
    checkAddressWidth(text, "an IPv4", 32, field);
    return BigInt(value);
  }
  if (MAC.test(text)) {
    checkAddressWidth(text, "a MAC", 48, field);
    return text.length === 17 ? BigInt(`0x${text.replaceAll(":", "")}`) : joinGroups(text.split(":"), 2);
  }
  const value = parseIpv6(text);
  if (value === undefined) {
    throw new Refusal(`'${text}' is not a valid ${field.width === 128 ? "IPv6" : "MAC"} address`);
  }
  checkAddressWidth(text, "an IPv6", 128, field);
  return value;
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
  if (/[/&>]|\.\./.test(text)) throw new Refusal(`'${field.name}' needs one value here, not '${text}'`);
  if (text.includes(".") || text.includes(":")) return parseAddress(text, field);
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
