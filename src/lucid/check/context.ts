import { refuse, type Diagnostic } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import { plural } from "../../base/plural.js";
import type { Span } from "../../base/source.js";
import type { EventDefinition, Loop, Routine, TopValue } from "../program.js";
import { addSizes, fixedSize, freshSize, sizeOfTerm, type Size, type SizeTerm } from "../sizes.js";
import type { Name, OfKind, Parameter, Range, SizeSyntax, TypeSyntax } from "../syntax/ast.js";
import {
  freshType,
  INT32,
  intOf,
  memopOf,
  shapeOf,
  tupleTypeOf,
  vectorOf,
  VOID,
  type Shape,
  type Type,
} from "../types.js";
import type { OrderChecker } from "./order.js";
import { Scope } from "./scope.js";
import type { Symbolics } from "./symbolics.js";
import { Instance } from "./unify.js";

/** What is gathered over the whole program. */
export interface ProgramState {
  readonly tops: TopValue[];
  readonly events: EventDefinition[];
  readonly eventsByName: Map<string, EventDefinition>;
  readonly parsers: Map<string, Routine>;
  /** The record type that was last declared with each label. */
  readonly labels: Map<string, Shape>;
  /** `ingress_port` and every `generate_port` agree on one width. */
  readonly port: Type;
  readonly symbolics: Symbolics;
  readonly order: OrderChecker;
  readonly warnings: Diagnostic[];
  /** Checks that wait for the end of the program. */
  readonly deferred: (() => void)[];
}

/** What is shared by all parts of one declaration. */
interface DeclarationState {
  readonly kind: Routine["kind"] | "const" | "global";
  result: Type;
  slots: number;
  readonly typeHoles: Map<string | Span, Type>;
  readonly sizeHoles: Map<string | Span, Size>;
}

/** A hole is known by its name, and an `auto` by where it stands. */
function holeIn<Hole>(
  holes: Map<string | Span, Hole>,
  { name, at }: { name?: string; at: Span },
  fresh: (name?: string) => Hole,
): Hole {
  if (!holes.has(name ?? at)) holes.set(name ?? at, fresh(name));
  return present(holes.get(name ?? at));
}

export function refuseRepeats(names: readonly Name[]): void {
  const repeated = names.find(({ text }, index) => names.findIndex((other) => other.text === text) < index);
  if (repeated && repeated.text !== "_") refuse(repeated.at, `'${repeated.text}' stands here twice`);
}

/** Where the checker is: in a scope, in a declaration. It gives written types and sizes their meaning there. */
export class Context {
  constructor(
    readonly program: ProgramState,
    readonly scope: Scope,
    readonly declaration: DeclarationState,
  ) {}

  static of(program: ProgramState, outer: Scope, kind: DeclarationState["kind"]): Context {
    const declaration = { kind, result: VOID, slots: 0, typeHoles: new Map(), sizeHoles: new Map() };
    return new Context(program, new Scope(outer), declaration);
  }

  nested(outer = this.scope): Context {
    return new Context(this.program, new Scope(outer), this.declaration);
  }

  declareLocal(name: string, type: Type): number {
    const slot = this.declaration.slots++;
    this.scope.own.name.set(name, { kind: "local", slot, type });
    return slot;
  }

  /** The context of a loop's body. */
  enterLoop(range: Range): { inner: Context; loop: Loop } {
    const bound = this.size(range.bound);
    const index: SizeTerm = { kind: "index", name: range.index.text, definition: bound };
    const inner = this.nested();
    inner.scope.own.size.set(index.name, sizeOfTerm(index));
    return { inner, loop: { index, bound } };
  }

  size(syntax: SizeSyntax): Size {
    switch (syntax.kind) {
      case "number":
        return fixedSize(syntax.value);
      case "name":
        return this.scope.find("size", syntax.name);
      case "hole":
        return holeIn(this.declaration.sizeHoles, syntax, freshSize);
      case "sum":
        return addSizes(this.size(syntax.left), this.size(syntax.right));
    }
  }

  int(size: SizeSyntax | undefined): Type {
    return size === undefined ? INT32 : intOf(this.size(size));
  }

  typesOf(parameters: readonly Parameter[]): Type[] {
    refuseRepeats(parameters.map(({ name }) => name));
    return parameters.map(({ type }) => this.type(type));
  }

  type(syntax: TypeSyntax): Type {
    switch (syntax.kind) {
      case "int":
        return this.int(syntax.size);
      case "memop":
        return memopOf(syntax.arity || undefined, this.size(syntax.size));
      case "hole":
        return holeIn(this.declaration.typeHoles, syntax, freshType);
      case "name":
        return this.namedType(syntax);
      case "table":
      case "tuple": {
        const parts = syntax.parts.map((part) => this.type(part));
        return syntax.kind === "table" ? shapeOf("Table.t", parts) : tupleTypeOf(parts);
      }
      case "record": {
        const labels = syntax.fields.map(({ name }) => name.text);
        return { ...shapeOf("record", this.typesOf(syntax.fields)), labels };
      }
      case "vector":
        return vectorOf(this.type(syntax.element), this.size(syntax.length));
      default:
        return shapeOf(syntax.kind);
    }
  }

  private namedType({ name, sizes }: OfKind<TypeSyntax, "name">): Type {
    const { parameters, type } = this.scope.find("type", name);
    if (sizes.length !== parameters.length) {
      refuse(name.at, `type '${name.text}' takes ${plural(parameters.length, "size")}, not ${sizes.length}`);
    }
    const instance = new Instance();
    for (const [index, size] of sizes.entries())
      instance.sizes.set(present(parameters[index]), this.size(size));
    return instance.type(type);
  }
}
