import { bitLength } from "../../../base/bits.js";
import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import * as ir from "../../../ir/types.js";
import type { Type } from "../check/types.js";

/** The IR has no `int`, so such values get a type that holds them all. */
export function typeHolding(values: readonly bigint[]): ir.BitsType {
  const signed = values.some((value) => value < 0n);
  const widths = values.map((value) => bitLength(value < 0n ? ~value : value) + Number(signed));
  return ir.bits(Math.max(32, ...widths), signed);
}

export function tupleOf(types: readonly ir.Type[]): ir.RecordType {
  const fields = types.map((type, index) => ({ name: String(index), type, annotations: [] }));
  return { kind: "struct", name: "tuple", fields, annotations: [] };
}

export class TypeLowering {
  private readonly lowered = new Map<Type, ir.Type>();
  private readonly errorType: ir.EnumType;

  constructor(errors: readonly string[]) {
    this.errorType = { kind: "enum", name: "error", members: errors };
  }

  lower(type: Type, span: Span): ir.Type {
    const lowered = this.lowered.get(type) ?? this.convert(type, span);
    this.lowered.set(type, lowered);
    return lowered;
  }

  private convert(type: Type, span: Span): ir.Type {
    switch (type.kind) {
      case "bool":
        return ir.BOOL;
      case "bits":
      case "varbit":
        return type;
      case "error":
        return this.errorType;
      case "enum": {
        const { name, members, underlying } = type;
        if (underlying === undefined) return { kind: "enum", name, members: [...members.keys()] };
        return { ...underlying, declared: { kind: "enum", name, members } };
      }
      case "newType": {
        const underlying = this.lower(type.underlying, span);
        if (underlying.kind !== "bits" && underlying.kind !== "bool") return underlying;
        const { name, annotations } = type;
        return { ...underlying, declared: { kind: "newType", name, annotations } };
      }
      case "struct":
      case "header":
      case "union": {
        const { name, annotations } = type.declaration;
        const fields = type.fields.map((field) => ({
          name: field.name,
          type: this.lower(field.type, field.span),
          annotations: field.annotations,
        }));
        return { kind: type.kind, name, fields, annotations };
      }
      case "tuple":
        return tupleOf(type.elements.map((element) => this.lower(element, span)));
      case "stack":
        return { kind: "stack", element: this.lower(type.element, span), size: type.size };
      case "string":
      case "matchKind":
        return ir.STRING;
      case "int":
      case "list":
        return refuse(span, `a value of type '${type.kind}' must be known at compile time`);
      default:
        return ir.VOID;
    }
  }

  /** A type argument needs no storage, so it may be a type that exists only at compile time. */
  lowerArgument(type: Type, span: Span): ir.Type {
    if (type.kind === "int") return typeHolding([]);
    if (type.kind === "list")
      return { kind: "stack", element: this.lowerArgument(type.element, span), size: 0 };
    if (type.kind === "tuple")
      return tupleOf(type.elements.map((element) => this.lowerArgument(element, span)));
    return this.lower(type, span);
  }
}
