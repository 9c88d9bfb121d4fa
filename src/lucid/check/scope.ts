import { refuse } from "../../base/diagnostics.js";
import { didYouMean } from "../../base/suggest.js";
import type { Callee, ContextName, Routine, SizeArguments, TopValue } from "../program.js";
import type { Size, SizeTerm } from "../sizes.js";
import type { Name } from "../syntax/ast.js";
import type { Type } from "../types.js";
import type { Value } from "../values.js";
import { Instance } from "./unify.js";

export interface Signature {
  readonly parameters: readonly Type[];
  readonly result: Type;
  /** Seen through an interface: the size variables of the code, in the terms of this signature. */
  readonly sizes?: SizeArguments;
}

export interface Callable {
  readonly kind: "callable";
  readonly callee: Callee;
  readonly signature: Signature;
}

export type Binding =
  | { readonly kind: "local"; readonly slot: number; readonly type: Type }
  | { readonly kind: "top"; readonly top: TopValue; readonly type: Type }
  | { readonly kind: "context"; readonly name: ContextName; readonly type: Type }
  | { readonly kind: "value"; readonly value: Value; readonly type: Type }
  /** A memop or an action, which is passed and not called. */
  | { readonly kind: "routine"; readonly routine: Routine; readonly type: Type }
  | Callable;

export interface TypeDefinition {
  readonly parameters: readonly SizeTerm[];
  readonly type: Type;
}

/** Lucid keeps the names of these apart. */
interface Namespaces {
  name: Binding;
  type: TypeDefinition;
  size: Size;
  parser: Callable;
  module: Scope;
}

export type Namespace = keyof Namespaces;

/** A block, a module or the whole program. A later declaration of a name hides the earlier one. */
export class Scope {
  readonly own: { readonly [Space in Namespace]: Map<string, Namespaces[Space]> } = {
    name: new Map(),
    type: new Map(),
    size: new Map(),
    parser: new Map(),
    module: new Map(),
  };

  constructor(private readonly parent?: Scope) {}

  /** Finds a name in this module alone. */
  member<Space extends Namespace>(space: Space, { text, at }: Name, module: string): Namespaces[Space] {
    const names = this.own[space];
    return (
      names.get(text) ??
      refuse(at, `module '${module}' has no ${space} '${text}'`, didYouMean(text, names.keys()))
    );
  }

  find<Space extends Namespace>(space: Space, { text, at }: Name): Namespaces[Space] {
    const dot = text.lastIndexOf(".");
    if (dot !== -1) {
      const module = text.slice(0, dot);
      return this.find("module", { text: module, at }).member(
        space,
        { text: text.slice(dot + 1), at },
        module,
      );
    }
    const scopes = this.chain();
    for (const scope of scopes) {
      const found = scope.own[space].get(text);
      if (found !== undefined) return found;
    }
    const names = scopes.flatMap((scope) => [...scope.own[space].keys()]);
    return refuse(at, `unknown ${space} '${text}'`, didYouMean(text, names));
  }

  private chain(): Scope[] {
    return [this, ...(this.parent?.chain() ?? [])];
  }
}

/** A signature for one use, with the sizes that the code then runs with. */
export function instantiate(signature: Signature): Required<Signature> {
  const instance = new Instance();
  const parameters = signature.parameters.map((type) => instance.type(type));
  const result = instance.type(signature.result);
  if (signature.sizes === undefined) return { parameters, result, sizes: instance.sizes };
  const sizes = new Map([...signature.sizes].map(([term, size]) => [term, instance.size(size)]));
  return { parameters, result, sizes };
}
