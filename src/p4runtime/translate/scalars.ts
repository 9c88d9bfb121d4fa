// How the value of one key, parameter or metadata field is written.
import type { Type } from "../../ir/types.js";
import { decodeUnsigned, encodeUnsigned } from "../bytestrings.js";
import type { P4NamedType, P4NewTypeSpec, P4TypeInfo } from "../generated/types_pb.js";
import { fail, invalid } from "../status.js";

export interface ScalarCodec {
  /** How many bits a controller's numbers have. */
  readonly width: number;
  /** Gives the data plane's unsigned bit pattern. `what` names the field in an error. */
  decode(bytes: Uint8Array, what: string): bigint;
  encode(value: bigint): Uint8Array;
}

export interface ScalarInfo {
  readonly bitwidth: number;
  readonly typeName?: P4NamedType | undefined;
}

const MAX_STRINGS = 65_536;
const MAX_STRING_BYTES = 1024;

export function numberCodec(width: number): ScalarCodec {
  return { width, decode: (bytes, what) => decodeUnsigned(bytes, width, what), encode: encodeUnsigned };
}

function stringOf(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("latin1");
}

/** For `error` and enums without an underlying type, whose members go by name. */
function memberCodec(members: readonly string[], width: number): ScalarCodec {
  return {
    width,
    decode(bytes, what) {
      const index = members.indexOf(stringOf(bytes));
      return index >= 0 ? BigInt(index) : invalid(`${what} takes one of the names ${members.join(", ")}`);
    },
    encode: (value) => Buffer.from(members[Number(value)] ?? String(value)),
  };
}

/** For a type that is translated to strings. A string that has no mapping gets the lowest free number. */
class StringCodec implements ScalarCodec {
  private readonly numbers = new Map<string, bigint>();
  private readonly strings = new Map<bigint, string>();
  private lowestFree = 0n;

  constructor(
    readonly width: number,
    { annotations }: P4NewTypeSpec,
  ) {
    const mappings = annotations.find((text) => text.startsWith("@p4runtime_translation_mappings("));
    for (const [, text = "", number = ""] of mappings?.matchAll(/"([^"]*)"\s*,\s*(0x[\da-f]+|\d+)/gi) ?? []) {
      this.pair(stringOf(Buffer.from(text)), BigInt(number));
    }
  }

  decode(bytes: Uint8Array, what: string): bigint {
    const text = stringOf(bytes);
    const known = this.numbers.get(text);
    if (known !== undefined) return known;
    if (text === "" || text.length > MAX_STRING_BYTES)
      invalid(`${what} takes a string of 1 to ${MAX_STRING_BYTES} bytes`);
    while (this.strings.has(this.lowestFree)) this.lowestFree++;
    if (this.numbers.size >= MAX_STRINGS || this.lowestFree >> BigInt(this.width) !== 0n) {
      fail("RESOURCE_EXHAUSTED", `the type of ${what} has no number left for another string`);
    }
    this.pair(text, this.lowestFree);
    return this.lowestFree;
  }

  encode(value: bigint): Uint8Array {
    return Buffer.from(this.strings.get(value) ?? String(value), "latin1");
  }

  private pair(text: string, value: bigint): void {
    this.numbers.set(text, value);
    this.strings.set(value, text);
  }
}

/** The codecs of one P4Info. All fields of one translated type share their strings. */
export class Scalars {
  private readonly stringCodecs = new Map<string, StringCodec>();

  constructor(
    private readonly typeInfo: P4TypeInfo | undefined,
    private readonly errors: readonly string[],
  ) {}

  /** `width` and `type` are the program's. Refuses a field that P4Info describes otherwise. */
  codec({ bitwidth, typeName }: ScalarInfo, width: number, what: string, type?: Type): ScalarCodec {
    const spec = typeName && this.typeInfo?.newTypes[typeName.name];
    if (typeName && spec?.representation?.case === "translatedType") {
      // A translated number keeps its value, so it must fit on both sides.
      if (bitwidth > 0) return numberCodec(Math.min(bitwidth, width));
      const codec = this.stringCodecs.get(typeName.name) ?? new StringCodec(width, spec);
      this.stringCodecs.set(typeName.name, codec);
      return codec;
    }
    if (bitwidth === width) return numberCodec(width);
    if (bitwidth === 0 && type?.kind === "enum") return memberCodec(type.members, width);
    // BMv2 JSON does not say which fields are errors.
    if (bitwidth === 0 && width === 32) return memberCodec(this.errors, width);
    return invalid(`${what} has ${bitwidth} bits in the P4Info, but ${width} in the program`);
  }
}
