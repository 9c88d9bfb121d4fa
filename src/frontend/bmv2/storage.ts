import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Span } from "../../base/source.js";
import type { Expression, Variable } from "../../ir/expressions.js";
import type { RecordType, Type } from "../../ir/types.js";
import { element, member, record, use, word } from "../shared/build.js";
import type { Positions } from "./document.js";
import { readHeaderType, type HeaderField, type HeaderType } from "./header-types.js";
import { byId, byName, Registry, type At } from "./registry.js";
import type { Config } from "./schema.js";
import { findStandardFields, type StandardField } from "./standard-metadata.js";

// JSON lists every header on its own, and groups them by id. The IR nests them.

/** A header, a union or a stack. */
interface Instance {
  readonly name: string;
  readonly type: Type;
  /** The union or stack that holds this, and under which name or index. */
  parent?: { readonly instance: Instance; readonly key: string | number };
}

type Group = "header" | "header_union" | "header_stack" | "header_union_stack";

/** The program's headers and metadata, as the three variables that v1model's blocks take. */
export class Storage {
  readonly headers: Variable;
  readonly metadata: Variable;
  readonly standard: Variable;
  /** The metadata instances, which have no validity and are no headers in the IR. */
  readonly metadataTypes = new Map<string, HeaderType>();
  readonly standardFields: readonly StandardField[];
  private readonly headerTypes: Registry<HeaderType>;
  private readonly groups: Readonly<Record<Group, Registry<Instance>>>;

  constructor(
    private readonly config: Config,
    private readonly positions: Positions,
  ) {
    this.headerTypes = new Registry(positions, "header type");
    for (const json of config.header_types) {
      this.headerTypes.add(json.name, readHeaderType(json, positions), [json, "name"]);
    }
    this.groups = {
      header: new Registry(positions, "header"),
      header_union: new Registry(positions, "header union"),
      header_stack: new Registry(positions, "header stack"),
      header_union_stack: new Registry(positions, "header union stack"),
    };
    this.readInstances();
    this.standardFields = findStandardFields(config, positions, this.metadataTypes);

    const span = positions.spanOf(config.headers);
    const variable = (name: string, fields: readonly { name: string; type: Type }[]) => ({
      name,
      type: record("struct", name, fields),
      span,
    });
    this.headers = variable("hdr", this.outermost());
    this.metadata = variable("meta", this.metadataStructs());
    const standard = this.standardFields.map(({ name, field }) => ({ name, type: field.type }));
    this.standard = variable("standard_metadata", standard);
  }

  /** A header that is no metadata, a union or a stack. */
  place(group: Group, name: string, at: At, span: Span): Expression {
    if (group === "header" && this.metadataTypes.has(name)) {
      refuse(this.positions.inJson(...at), `'${name}' is metadata, but a packet header is needed here`);
    }
    return this.placeOf(this.groups[group].get(name, at), span);
  }

  metadataField(header: string, field: HeaderField, span: Span): Expression {
    const standard = this.standardField(header, field);
    if (standard) return member(use(this.standard, span), standard.name);
    return member(member(use(this.metadata, span), header), field.name);
  }

  typeOf({ type }: Expression): HeaderType {
    return present(type.kind === "header" ? this.headerTypes.find(type.name) : undefined);
  }

  private standardField(header: string, field: HeaderField): StandardField | undefined {
    return this.standardFields.find((standard) => standard.header === header && standard.field === field);
  }

  private placeOf({ name, parent }: Instance, span: Span): Expression {
    if (parent === undefined) return member(use(this.headers, span), name);
    const base = this.placeOf(parent.instance, span);
    return typeof parent.key === "string" ? member(base, parent.key) : element(base, word(parent.key, span));
  }

  private metadataStructs(): { name: string; type: Type }[] {
    return [...this.metadataTypes].map(([name, type]) => {
      const own = type.fields.filter((field) => this.standardField(name, field) === undefined);
      return { name, type: record("struct", type.name, own) };
    });
  }

  private outermost(): Instance[] {
    const instances = Object.values(this.groups).flatMap((group) => group.values());
    const outermost = instances.filter(({ parent }) => parent === undefined);
    return byName(this.positions, "header, union or stack named", outermost).values();
  }

  private readInstances(): void {
    const { config, positions, groups } = this;
    byName(positions, "header", config.headers);
    const headers = new Registry<Instance>(positions, "packet header");
    for (const json of byId(positions, "header", config.headers).values()) {
      const type = this.headerTypes.get(json.header_type, [json, "header_type"]);
      if (json.metadata) this.metadataTypes.set(json.name, type);
      else headers.add(json.id, this.addInstance("header", json, type.ir), [json, "id"]);
    }

    const unionTypes = this.readUnionTypes();
    const unions = new Registry<Instance>(positions, "header union");
    for (const json of config.header_unions) {
      const type = unionTypes.get(json.union_type, [json, "union_type"]);
      if (type.fields.length !== json.header_ids.length) {
        refuse(positions.inJson(json.header_ids), `a '${type.name}' has ${type.fields.length} members`);
      }
      const union = unions.add(json.id, this.addInstance("header_union", json, type), [json, "id"]);
      type.fields.forEach((field, index) => {
        const at: At = [json.header_ids, index];
        this.adopt(union, field.name, field.type, headers.get(present(json.header_ids[index]), at), at);
      });
    }

    const addStack = (
      group: Group,
      json: { name: string },
      type: Type,
      ids: number[],
      from: typeof unions,
    ) => {
      const stack = { name: json.name, type: { kind: "stack", element: type, size: ids.length } } as const;
      groups[group].add(json.name, stack, [json, "name"]);
      ids.forEach((id, index) => this.adopt(stack, index, type, from.get(id, [ids, index]), [ids, index]));
    };
    for (const json of config.header_stacks) {
      const { ir } = this.headerTypes.get(json.header_type, [json, "header_type"]);
      addStack("header_stack", json, ir, json.header_ids, headers);
    }
    for (const json of config.header_union_stacks) {
      const type = unionTypes.get(json.union_type, [json, "union_type"]);
      addStack("header_union_stack", json, type, json.header_union_ids, unions);
    }
  }

  private readUnionTypes(): Registry<RecordType> {
    const types = new Registry<RecordType>(this.positions, "header union type");
    for (const json of this.config.header_union_types) {
      const members = new Registry<{ name: string; type: Type }>(this.positions, "union member");
      for (const pair of json.headers) {
        members.add(pair[0], { name: pair[0], type: this.headerTypes.get(pair[1], [pair, 1]).ir }, [pair, 0]);
      }
      types.add(json.name, record("union", json.name, members.values()), [json, "name"]);
    }
    return types;
  }

  private addInstance(group: Group, json: { name: string }, type: Type): Instance {
    return this.groups[group].add(json.name, { name: json.name, type }, [json, "name"]);
  }

  private adopt(instance: Instance, key: string | number, type: Type, child: Instance, at: At): void {
    const fail = (cause: string) => refuse(this.positions.inJson(...at), `'${child.name}' ${cause}`);
    if (child.parent) fail(`is already a part of '${child.parent.instance.name}'`);
    if (child.type !== type) fail(`does not have the type that '${instance.name}' needs here`);
    child.parent = { instance, key };
  }
}
