import { bitLength, toHex } from "../base/bits.js";
import { Refusal } from "../base/diagnostics.js";
import { didYouMean } from "../base/suggest.js";

export type ProtocolName = "Ethernet" | "VLAN" | "ARP" | "IPv4" | "IPv6" | "ICMP" | "UDP" | "TCP" | "VXLAN";

export interface FieldFormat {
  /** Dotted, if the field stands in a nested struct. */
  readonly name: string;
  /** For a variable field, the most that it holds. */
  readonly width: number;
  /** A varbit or options: as long as its value is written, and empty unless it is named. */
  readonly variable?: boolean;
}

/** A kind of header: a common protocol's, or one of the program's. */
export interface HeaderFormat {
  /** As the test writes it. */
  readonly name: string;
  readonly fields: readonly FieldFormat[];
  /** The header's type, if it is the program's own. */
  readonly typeName?: string;
  /** The common protocol that this is, or recognisably is. */
  readonly protocol?: ProtocolName;
}

export interface FieldValue {
  readonly value: bigint;
  /** In an expectation, the bits that count. All do if this is absent. */
  readonly mask?: bigint;
  /** For a variable field, the bits that were written: four for each hex digit, leading zeros included. */
  readonly width?: number;
}

/** A header, with the fields that the test names. */
export interface Layer {
  readonly kind: "layer";
  readonly format: HeaderFormat;
  readonly values: ReadonlyMap<string, FieldValue>;
}

export interface Data {
  readonly kind: "data";
  /** Lower-case hex digits, and in an expectation `*`. Only a run of data as a whole must be whole bytes. */
  readonly digits: string;
}

/** A packet is written as a row of parts. */
export type Part = Layer | Data;

/** Text, as its UTF-8 bytes. */
export function textData(text: string): Data {
  return { kind: "data", digits: toHex(Buffer.from(text)) };
}

/** The name of a header or a field, as a test must write it. */
export function quoteName(name: string): string {
  return /^[a-z_][\w.]*$/i.test(name) ? name : `"${name}"`;
}

export function findField(format: HeaderFormat, name: string): FieldFormat {
  const field = format.fields.find((candidate) => candidate.name === name);
  if (field !== undefined) return field;
  const names = format.fields.map((candidate) => candidate.name);
  throw new Refusal(
    `'${format.name}' has no field '${name}'`,
    didYouMean(name, names) ?? `its fields are ${names.join(", ")}`,
  );
}

/** The bits that a field takes when it has this value. */
export function widthWith(field: FieldFormat, given: FieldValue | undefined): number {
  if (!field.variable) return field.width;
  return given === undefined ? 0 : (given.width ?? Math.ceil(bitLength(given.value) / 8) * 8);
}

function checkValue(format: HeaderFormat, field: FieldFormat, given: FieldValue): void {
  const name = `${format.name}.${field.name}`;
  if (given.value < 0n) throw new Refusal(`the value of '${name}' is negative`);
  const width = widthWith(field, given);
  const needed = Math.max(bitLength(given.value), bitLength(given.mask ?? 0n), width);
  const room = Math.min(width, field.width);
  if (needed > room) {
    throw new Refusal(`the value is too wide: it needs ${needed} bits, and '${name}' has ${room}`);
  }
}

/** Refuses a field that is unknown or named twice, and a value that is too wide. */
export function makeLayer(format: HeaderFormat, named: Iterable<readonly [string, FieldValue]> = []): Layer {
  const values = new Map<string, FieldValue>();
  for (const [name, given] of named) {
    checkValue(format, findField(format, name), given);
    if (values.has(name)) throw new Refusal(`'${format.name}.${name}' is given twice`);
    values.set(name, given);
  }
  return { kind: "layer", format, values };
}
