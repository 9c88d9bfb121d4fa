// The values of registers and digests, which P4Info types and the switch holds as scalars in a row.
import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { present } from "../../base/invariant.js";
import { decodeSigned, decodeUnsigned, encodeSigned, encodeUnsigned } from "../bytestrings.js";
import { P4DataSchema, type P4Data } from "../generated/entities_pb.js";
import {
  P4BitstringLikeTypeSpecSchema,
  type P4BitstringLikeTypeSpec,
  type P4DataTypeSpec,
  type P4TypeInfo,
} from "../generated/types_pb.js";
import { fail, invalid } from "../status.js";

type DataInit = MessageInitShape<typeof P4DataSchema>;

/** A P4Info's types may name each other in a circle, or multiply without end. */
const MAX_DEPTH = 32;
const MAX_PARTS = 10_000;

const ENUM_WIDTH = 32;

interface Part<Read, Written> {
  /** Of each scalar, in order. */
  readonly widths: readonly number[];
  decode(value: Read, what: string): bigint[];
  /** Takes its scalars off the front of `scalars`. */
  encode(scalars: bigint[]): Written;
}

type DataPart = Part<P4Data, DataInit>;

function misfit(what: string, wanted: string): never {
  return invalid(`the data of ${what} must be ${wanted}, as its type in the P4Info says`);
}

function bitstringPart(spec: P4BitstringLikeTypeSpec | undefined): Part<Uint8Array, Uint8Array> {
  const kind = spec?.typeSpec;
  if (kind?.case !== "bit" && kind?.case !== "int")
    fail("UNIMPLEMENTED", "a varbit cannot be read or written");
  const width = kind.value.bitwidth;
  if (width < 0) invalid("the P4Info has a type of negative width");
  const signed = kind.case === "int";
  return {
    widths: [width],
    decode: (bytes, what) => [
      BigInt.asUintN(width, (signed ? decodeSigned : decodeUnsigned)(bytes, width, what)),
    ],
    encode(scalars) {
      const value = present(scalars.shift());
      return signed ? encodeSigned(BigInt.asIntN(width, value)) : encodeUnsigned(value);
    },
  };
}

function sequence<Read, Written>(parts: readonly Part<Read, Written>[]): Part<readonly Read[], Written[]> {
  return {
    widths: parts.flatMap(({ widths }) => widths),
    decode(values, what) {
      if (values.length !== parts.length) misfit(what, `of ${parts.length} members`);
      return parts.flatMap((part, index) => part.decode(values[index] as Read, what));
    },
    encode: (scalars) => parts.map((part) => part.encode(scalars)),
  };
}

function numberPart(kind: "bitstring" | "enumValue", part: Part<Uint8Array, Uint8Array>): DataPart {
  return {
    widths: part.widths,
    decode: ({ data }, what) =>
      data.case === kind ? part.decode(data.value, what) : misfit(what, `a ${kind}`),
    encode: (scalars) => ({ data: { case: kind, value: part.encode(scalars) } }),
  };
}

function memberPart(kind: "enum" | "error", members: readonly string[]): DataPart {
  return {
    widths: [ENUM_WIDTH],
    decode({ data }, what) {
      const index = data.case === kind ? members.indexOf(data.value) : -1;
      return index >= 0 ? [BigInt(index)] : misfit(what, `an ${kind}, one of ${members.join(", ")}`);
    },
    encode: (scalars) => ({ data: { case: kind, value: members[Number(scalars.shift())] ?? "" } }),
  };
}

const BOOL_PART: DataPart = {
  widths: [1],
  decode: ({ data }, what) => (data.case === "bool" ? [BigInt(data.value)] : misfit(what, "a bool")),
  encode: (scalars) => ({ data: { case: "bool", value: scalars.shift() !== 0n } }),
};

function structPart(kind: "struct" | "tuple", parts: readonly DataPart[]): DataPart {
  const members = sequence(parts);
  return {
    widths: members.widths,
    decode: ({ data }, what) =>
      data.case === kind ? members.decode(data.value.members, what) : misfit(what, `a ${kind}`),
    encode: (scalars) => ({ data: { case: kind, value: { members: members.encode(scalars) } } }),
  };
}

/** The switch keeps no validity in a register or a digest, so a header is always valid. */
function headerPart(specs: readonly (P4BitstringLikeTypeSpec | undefined)[]): DataPart {
  const fields = sequence(specs.map(bitstringPart));
  return {
    widths: fields.widths,
    decode({ data }, what) {
      if (data.case !== "header") misfit(what, "a header");
      if (!data.value.isValid) fail("UNIMPLEMENTED", `${what} cannot hold an invalid header`);
      return fields.decode(data.value.bitstrings, what);
    },
    encode: (scalars) => ({
      data: { case: "header", value: { isValid: true, bitstrings: fields.encode(scalars) } },
    }),
  };
}

function declared<Spec>(specs: Readonly<Record<string, Spec>> | undefined, name: string): Spec {
  return specs && Object.hasOwn(specs, name)
    ? (specs[name] as Spec)
    : invalid(`the P4Info does not declare the type '${name}'`);
}

function bitsOfWidth(bitwidth: number): P4BitstringLikeTypeSpec {
  return create(P4BitstringLikeTypeSpecSchema, { typeSpec: { case: "bit", value: { bitwidth } } });
}

/** Values of one type. */
export class DataCodec {
  /** Whether it holds a type whose width for controllers may not be the program's. */
  isTranslated = false;
  private readonly root: DataPart;
  private parts = 0;

  /** Throws UNIMPLEMENTED for unions, stacks, varbits and strings. */
  constructor(
    spec: P4DataTypeSpec | undefined,
    private readonly types: P4TypeInfo | undefined,
    private readonly errors: readonly string[],
  ) {
    this.root = this.part(spec, 0);
  }

  get widths(): readonly number[] {
    return this.root.widths;
  }

  /** The scalars in a row, the first one highest. */
  decode(data: P4Data, what: string): bigint {
    const { widths } = this;
    return this.root
      .decode(data, what)
      .reduce((row, value, index) => (row << BigInt(present(widths[index]))) | value, 0n);
  }

  encode(row: bigint): P4Data {
    let rest = row;
    const lastFirst = this.widths.toReversed().map((width) => {
      const value = BigInt.asUintN(width, rest);
      rest >>= BigInt(width);
      return value;
    });
    return this.encodeScalars(lastFirst.reverse());
  }

  encodeScalars(scalars: readonly bigint[]): P4Data {
    return create(P4DataSchema, this.root.encode([...scalars]));
  }

  private part(spec: P4DataTypeSpec | undefined, depth: number): DataPart {
    if (depth > MAX_DEPTH || ++this.parts > MAX_PARTS)
      invalid("a type of the P4Info is too large, or holds itself");
    const { types } = this;
    const inner = (member: P4DataTypeSpec | undefined) => this.part(member, depth + 1);
    const type = spec?.typeSpec;
    switch (type?.case) {
      case "bitstring":
        return numberPart("bitstring", bitstringPart(type.value));
      case "bool":
        return BOOL_PART;
      case "tuple":
        return structPart("tuple", type.value.members.map(inner));
      case "struct":
        return structPart(
          "struct",
          declared(types?.structs, type.value.name).members.map(({ typeSpec }) => inner(typeSpec)),
        );
      case "header":
        return headerPart(declared(types?.headers, type.value.name).members.map(({ typeSpec }) => typeSpec));
      case "enum":
        return memberPart(
          "enum",
          declared(types?.enums, type.value.name).members.map(({ name }) => name),
        );
      case "error":
        return memberPart("error", this.errors);
      case "serializableEnum": {
        const { underlyingType } = declared(types?.serializableEnums, type.value.name);
        return numberPart("enumValue", bitstringPart(bitsOfWidth(underlyingType?.bitwidth ?? 0)));
      }
      case "newType": {
        const { representation } = declared(types?.newTypes, type.value.name);
        if (representation.case !== "translatedType") return inner(representation.value);
        this.isTranslated = true;
        const { sdnType } = representation.value;
        if (sdnType.case !== "sdnBitwidth")
          fail("UNIMPLEMENTED", "a string cannot be in a register or a digest");
        return numberPart("bitstring", bitstringPart(bitsOfWidth(sdnType.value)));
      }
      case undefined:
        return invalid("the P4Info has a register or a digest without a type");
      default:
        return fail("UNIMPLEMENTED", "header unions and stacks cannot be read or written");
    }
  }
}
