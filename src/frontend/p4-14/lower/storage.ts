import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type { Expression, Variable } from "../../../ir/expressions.js";
import type { BitsType, EnumType, RecordType, Type, VarbitType } from "../../../ir/types.js";
import type * as ast from "../syntax/ast.js";
import { member, record, use } from "../../shared/build.js";
import { reportDuplicates, type Names } from "./names.js";
import type { Problems } from "./problems.js";
import {
  INTRINSIC_INSTANCES,
  PARSER_STATUS,
  STANDARD_FIELDS,
  STANDARD_METADATA,
  standardMetadataType,
} from "./standard-metadata.js";

export interface Field {
  readonly name: string;
  /** As declared. The place of an intrinsic field may have another width. */
  readonly type: BitsType | VarbitType;
  readonly place: Expression;
  readonly saturates: boolean;
  readonly home: "header" | "metadata" | "standard";
}

/** A header, a stack or metadata. */
export interface Instance {
  readonly kind: "header" | "stack" | "metadata";
  /** As the control plane spells it. */
  readonly name: string;
  /** Absent for the standard metadata. */
  readonly declaration?: ast.HeaderType;
  readonly place: Expression;
}

export function fixedWidthOf({ fields }: ast.HeaderType): number {
  return fields.reduce((sum, { type }) => sum + (type?.width ?? 0), 0);
}

function typeOfField(owner: ast.HeaderType, { type }: ast.FieldDeclaration): BitsType | VarbitType {
  return type ?? { kind: "varbit", maxWidth: 8 * (owner.maxLength ?? 0) - fixedWidthOf(owner) };
}

function checkVariableField(type: ast.HeaderType, kind: "header" | "struct"): void {
  const [variable, second] = type.fields.filter((field) => field.type === undefined);
  if (variable === undefined) return;
  const { text, span } = variable.name;
  if (second) refuse(second.name.span, "a header can have only one field of variable length");
  if (kind === "struct")
    refuse(span, `'${text}' has a variable length, which only a header's field can have`);
  if (type.length === undefined || type.maxLength === undefined) {
    refuse(span, `'${text}' has a variable length, so '${type.name.text}' needs 'length' and 'max_length'`);
  }
  if (8 * type.maxLength <= fixedWidthOf(type)) {
    refuse(span, `'max_length' leaves no room for '${text}'`, "it counts the bytes of the whole header");
  }
}

export function recordOf(type: ast.HeaderType, kind: "header" | "struct"): RecordType {
  checkVariableField(type, kind);
  const fields = type.fields.map((field) => ({ name: field.name.text, type: typeOfField(type, field) }));
  return record(kind, type.name.text, fields);
}

/** The three variables that hold a packet's headers and metadata, named as p4c names them. */
export class Storage {
  readonly headers: Variable;
  readonly metadata: Variable;
  readonly standard: Variable;

  constructor(
    private readonly names: Names,
    problems: Problems,
    errors: EnumType,
    span: Span,
  ) {
    for (const { fields } of names.all("header type")) {
      reportDuplicates(
        problems,
        "field",
        fields.map(({ name }) => name),
      );
    }
    for (const { name } of names.all("metadata").filter(({ name }) => names.find("header", name.text))) {
      problems.warn(name.span, `the header '${name.text}' hides this metadata`);
    }
    const fieldsFor = (instances: readonly ast.Instance[], kind: "header" | "struct") =>
      problems.each(instances, ({ name, typeName, size }) => {
        const element = recordOf(names.get("header type", typeName), kind);
        const type: Type = size === undefined ? element : { kind: "stack", element, size };
        return [{ name: name.text, type }];
      });
    const headers = record("struct", "headers", fieldsFor(names.all("header"), "header"));
    const metadata = record("struct", "metadata", fieldsFor(names.all("metadata"), "struct"));
    this.headers = { name: "hdr", type: headers, span };
    this.metadata = { name: "meta", type: metadata, span };
    this.standard = { name: STANDARD_METADATA, type: standardMetadataType(errors), span };
  }

  find(name: string, span: Span): Instance | undefined {
    if (name === STANDARD_METADATA) return { kind: "metadata", name, place: use(this.standard, span) };
    const header = this.names.find("header", name);
    const instance = header ?? this.names.find("metadata", name);
    if (instance === undefined) return undefined;
    const declaration = this.names.get("header type", instance.typeName);
    if (!header)
      return { kind: "metadata", name, declaration, place: member(use(this.metadata, span), name) };
    const kind = header.size === undefined ? "header" : "stack";
    return { kind, name, declaration, place: member(use(this.headers, span), name) };
  }

  /** A field of v1model's standard metadata. */
  standardField(name: string, span: Span): Expression {
    return member(use(this.standard, span), name);
  }

  fieldNames({ declaration }: Instance): string[] {
    return declaration?.fields.map(({ name }) => name.text) ?? Object.keys(STANDARD_FIELDS);
  }

  /** The fields of a header or of metadata, in order. */
  fieldsOf(instance: Instance, span: Span): Field[] {
    return this.fieldNames(instance).flatMap((name) => this.field(instance, name, span) ?? []);
  }

  field(instance: Instance, name: string, span: Span): Field | undefined {
    const { declaration } = instance;
    if (declaration === undefined) return this.builtInField(name, span);
    const declared = declaration.fields.find((field) => field.name.text === name);
    if (declared === undefined) return undefined;
    const field = { name, type: typeOfField(declaration, declared), saturates: declared.saturates };
    if (this.isIntrinsic(instance, name))
      return { ...field, place: this.standardField(name, span), home: "standard" };
    const home = instance.kind === "metadata" ? "metadata" : "header";
    return { ...field, place: { ...member(instance.place, name), span }, home };
  }

  private isIntrinsic({ kind, name }: Instance, fieldName: string): boolean {
    if (kind !== "metadata" || !INTRINSIC_INSTANCES.includes(name)) return false;
    const { type } = this.standard;
    return type.kind === "struct" && type.fields.some((field) => field.name === fieldName);
  }

  private builtInField(name: string, span: Span): Field | undefined {
    const own = Object.hasOwn(STANDARD_FIELDS, name) ? STANDARD_FIELDS[name] : undefined;
    if (own === undefined) return undefined;
    const place = this.standardField(own, span);
    const type = place.type.kind === "bits" ? place.type : PARSER_STATUS;
    return { name, type, place, saturates: false, home: "standard" };
  }
}
