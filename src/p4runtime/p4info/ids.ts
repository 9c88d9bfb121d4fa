// The ids and aliases that p4c gives.
import { create } from "@bufbuild/protobuf";
import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Named } from "../../ir/program.js";
import type { Annotation } from "../../ir/types.js";
import { PreambleSchema, type Preamble } from "../generated/p4info_pb.js";
import { annotationNamed, documented } from "./annotations.js";

/** The top byte of an id. */
const PREFIXES = {
  action: 0x01,
  table: 0x02,
  valueSet: 0x03,
  controllerHeader: 0x04,
  profile: 0x11,
  counter: 0x12,
  directCounter: 0x13,
  meter: 0x14,
  directMeter: 0x15,
  register: 0x16,
  digest: 0x17,
} as const;

export type SymbolKind = keyof typeof PREFIXES;

const PER_PREFIX = 2 ** 24;

interface Annotated {
  readonly annotations: readonly Annotation[];
}

/** Jenkins' one-at-a-time hash. */
function hashOf(name: string): number {
  let hash = 0;
  for (const byte of Buffer.from(name)) {
    hash += byte;
    hash = (hash + (hash << 10)) | 0;
    hash ^= hash >>> 6;
  }
  hash = (hash + (hash << 3)) | 0;
  hash ^= hash >>> 11;
  return (hash + (hash << 15)) >>> 0;
}

/** What `@id` says, with its place. */
function writtenId({ annotations }: Annotated) {
  const annotation = annotationNamed(annotations, "id");
  if (annotation === undefined) return undefined;
  const [value] = annotation.values;
  if (typeof value !== "bigint" || BigInt.asUintN(32, value) !== value) {
    refuse(annotation.span, "'@id' takes one number of up to 32 bits");
  }
  return { id: Number(value), span: annotation.span };
}

/** The ids of keys, parameters or fields: those of `@id`, and else their positions from 1. */
export function fieldIds(fields: readonly Annotated[]): number[] {
  const written = fields.map(writtenId);
  const taken = new Set<number>();
  for (const { id, span } of written.filter((given) => given !== undefined)) {
    if (id === 0) refuse(span, "an id cannot be 0");
    if (taken.has(id)) refuse(span, `the id ${id} is given twice`);
    taken.add(id);
  }
  let next = 1;
  return written.map((given) => {
    if (given !== undefined) {
      next++;
      return given.id;
    }
    while (taken.has(next)) next++;
    taken.add(next);
    return next;
  });
}

function suffixesOf(name: string): string[] {
  const parts = name.split(".");
  return parts.map((_, index) => parts.slice(-index - 1).join("."));
}

/** The id and alias of everything in one program. */
export class Symbols {
  private readonly ids = new Map<string, number>();
  private readonly taken = new Set<number>();
  private readonly suffixUses = new Map<string, number>();

  constructor(objects: Readonly<Record<SymbolKind, readonly Named[]>>) {
    const kinds = Object.keys(PREFIXES) as SymbolKind[];
    for (const kind of kinds) {
      for (const object of objects[kind]) this.takeWritten(kind, object);
      for (const name of objects[kind].map((object) => object.name).sort()) this.takeHashed(kind, name);
    }
    const names = new Set(kinds.flatMap((kind) => objects[kind].map(({ name }) => name)));
    for (const suffix of [...names].flatMap(suffixesOf)) {
      this.suffixUses.set(suffix, (this.suffixUses.get(suffix) ?? 0) + 1);
    }
  }

  id(kind: SymbolKind, name: string): number {
    return present(this.ids.get(`${kind} ${name}`), `the ${kind} '${name}' has no id`);
  }

  preamble(kind: SymbolKind, { name, annotations }: Named, omitted?: readonly string[]): Preamble {
    const alias = suffixesOf(name).find((suffix) => this.suffixUses.get(suffix) === 1) ?? name;
    return create(PreambleSchema, {
      id: this.id(kind, name),
      name,
      alias,
      ...documented(annotations, omitted),
    });
  }

  private takeWritten(kind: SymbolKind, object: Named): void {
    const written = writtenId(object);
    if (written === undefined || this.ids.has(`${kind} ${object.name}`)) return;
    const prefix = PREFIXES[kind];
    if (written.id >= PER_PREFIX && written.id >>> 24 !== prefix) {
      refuse(written.span, `the top byte of this id must be 0 or 0x${prefix.toString(16).padStart(2, "0")}`);
    }
    const id = prefix * PER_PREFIX + (written.id % PER_PREFIX);
    if (this.taken.has(id)) refuse(written.span, `the id ${written.id} is given twice`);
    this.take(kind, object.name, id);
  }

  private takeHashed(kind: SymbolKind, name: string): void {
    for (let hash = hashOf(name); !this.ids.has(`${kind} ${name}`); hash++) {
      const id = PREFIXES[kind] * PER_PREFIX + (hash % PER_PREFIX);
      if (!this.taken.has(id)) this.take(kind, name, id);
    }
  }

  private take(kind: SymbolKind, name: string, id: number): void {
    this.taken.add(id);
    this.ids.set(`${kind} ${name}`, id);
  }
}
