import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import {
  widthOf,
  type BitsType,
  type BoolType,
  type RecordType,
  type StackType,
  type Type,
} from "../../ir/types.js";
import { encodePadded } from "../bytestrings.js";
import * as pb from "../generated/types_pb.js";
import { annotationNamed, fieldName, remarks, tokensOf } from "./annotations.js";
import { flatFields } from "./inventory.js";

type TypeSpec = MessageInitShape<typeof pb.P4DataTypeSpecSchema>;
type Bitstring = MessageInitShape<typeof pb.P4BitstringLikeTypeSpecSchema>;

const TRANSLATION = "p4runtime_translation";

/** What `@p4runtime_translation` says of a type: a controller gives a number of this width, or else a string. */
function translationOf(type: Type): { uri: string; width: number | undefined } | undefined {
  const declared = type.kind === "bits" ? type.declared : undefined;
  const annotation = declared?.kind === "newType" && annotationNamed(declared.annotations, TRANSLATION);
  if (!annotation) return undefined;
  const [uri = "", , ...rest] = tokensOf(annotation.text);
  const written = rest.join("").replace(/^bit<(.*)>$/, "$1");
  const width = written === "string" ? undefined : Number(annotation.values[1] ?? written);
  if (!uri.startsWith('"') || (width !== undefined && !(width > 0))) {
    refuse(annotation.span, `'@${TRANSLATION}' takes a URI, and then a width, 'bit<W>' or 'string'`);
  }
  return { uri: uri.slice(1, -1), width };
}

function bitstringOf(type: Type): Bitstring {
  if (type.kind === "varbit") return { typeSpec: { case: "varbit", value: { maxBitwidth: type.maxWidth } } };
  const value = { bitwidth: widthOf(type) };
  return { typeSpec: type.kind === "bits" && type.signed ? { case: "int", value } : { case: "bit", value } };
}

/** Describes types, and gathers the declarations that the descriptions name. */
export class TypeInfoBuilder {
  readonly info = create(pb.P4TypeInfoSchema);

  /** The width and type name of a key, a parameter or a field of a controller header. */
  scalar(type: Type, span: Span) {
    this.spec(type, span);
    // A controller gives an error by its name.
    if (type.kind === "enum" && type.name === "error") return { bitwidth: 0 };
    const translation = translationOf(type);
    return { bitwidth: translation ? translation.width : widthOf(type), typeName: this.nameOf(type, span) };
  }

  /** Only what `type` declares has a name here. */
  nameOf(type: Type | undefined, span: Span): { name: string } | undefined {
    if ((type?.kind !== "bits" && type?.kind !== "bool") || type.declared?.kind !== "newType")
      return undefined;
    this.spec(type, span);
    return { name: type.declared.name };
  }

  spec(type: Type, span: Span): TypeSpec {
    switch (type.kind) {
      case "bool":
      case "bits":
        return this.number(type, span);
      case "varbit":
        return { typeSpec: { case: "bitstring", value: bitstringOf(type) } };
      case "enum": {
        if (type.name === "error") {
          this.info.error = create(pb.P4ErrorTypeSpecSchema, { members: [...type.members] });
          return { typeSpec: { case: "error", value: {} } };
        }
        const members = type.members.map((name) => ({ name }));
        this.info.enums[type.name] = create(pb.P4EnumTypeSpecSchema, { members });
        return { typeSpec: { case: "enum", value: { name: type.name } } };
      }
      case "struct":
      case "header":
      case "union":
        return this.record(type, span);
      case "stack":
        return this.stack(type, span);
      default:
        return refuse(span, `P4Runtime cannot describe a value of type '${type.kind}'`);
    }
  }

  private number(type: BitsType | BoolType, span: Span): TypeSpec {
    const { declared } = type;
    if (declared === undefined) {
      if (type.kind === "bool") return { typeSpec: { case: "bool", value: {} } };
      return { typeSpec: { case: "bitstring", value: bitstringOf(type) } };
    }
    const { name } = declared;
    if (declared.kind === "enum") {
      const bitwidth = widthOf(type);
      this.info.serializableEnums[name] = create(pb.P4SerializableEnumTypeSpecSchema, {
        underlyingType: { bitwidth },
        members: [...declared.members].map(([member, value]) => {
          return { name: member, value: encodePadded(value, bitwidth) };
        }),
      });
      return { typeSpec: { case: "serializableEnum", value: { name } } };
    }
    this.info.newTypes[name] = create(pb.P4NewTypeSpecSchema, {
      ...remarks(declared.annotations, [TRANSLATION]),
      representation: this.representation(type, span),
    });
    return { typeSpec: { case: "newType", value: { name } } };
  }

  private representation(type: BitsType | BoolType, span: Span) {
    const translation = translationOf(type);
    if (translation === undefined) {
      return { case: "originalType", value: this.spec({ ...type, declared: undefined }, span) } as const;
    }
    const { uri, width } = translation;
    const sdnType =
      width === undefined
        ? ({ case: "sdnString", value: {} } as const)
        : ({ case: "sdnBitwidth", value: width } as const);
    return { case: "translatedType", value: { uri, sdnType } } as const;
  }

  private record(type: RecordType, span: Span): TypeSpec {
    const name = fieldName(type);
    if (type.kind === "header") {
      const members = flatFields(type).map((field) => ({
        name: field.name,
        typeSpec: bitstringOf(field.type),
      }));
      this.info.headers[name] = create(pb.P4HeaderTypeSpecSchema, { members });
      return { typeSpec: { case: "header", value: { name } } };
    }
    const members = type.fields.map((field) => ({
      name: fieldName(field),
      typeSpec: this.spec(field.type, span),
    }));
    if (type.kind === "union") {
      this.info.headerUnions[name] = create(pb.P4HeaderUnionTypeSpecSchema, {
        members: type.fields.map((field) => {
          return { name: fieldName(field), header: { name: fieldName(field.type as RecordType) } };
        }),
      });
      return { typeSpec: { case: "headerUnion", value: { name } } };
    }
    if (type.name === "tuple") {
      return { typeSpec: { case: "tuple", value: { members: members.map(({ typeSpec }) => typeSpec) } } };
    }
    this.info.structs[name] = create(pb.P4StructTypeSpecSchema, { members });
    return { typeSpec: { case: "struct", value: { name } } };
  }

  private stack({ element, size }: StackType, span: Span): TypeSpec {
    const spec = this.spec(element, span);
    if (element.kind === "header") {
      return { typeSpec: { case: "headerStack", value: { header: { name: fieldName(element) }, size } } };
    }
    if (element.kind === "union") {
      return {
        typeSpec: { case: "headerUnionStack", value: { headerUnion: { name: fieldName(element) }, size } },
      };
    }
    // P4Runtime has no arrays of other types.
    return { typeSpec: { case: "tuple", value: { members: Array.from({ length: size }, () => spec) } } };
  }
}
