import { InputError, refuse } from "../../../base/diagnostics.js";
import { formatLocation, locationOf, type Span } from "../../../base/source.js";
import { didYouMean } from "../../../base/suggest.js";
import type { Expression } from "./checked-expressions.js";
import type * as checked from "./checked.js";
import type { Type } from "./types.js";

export type Overload = checked.Method | checked.FunctionDeclaration;

export interface NamedType {
  readonly kind: "type";
  /** If generic, it has its own parameters for arguments. */
  readonly type: Type;
  readonly isGeneric: boolean;
  /** Earlier packages, parsers or controls of this name, with other constructor parameters. */
  readonly overloads?: readonly NamedType[];
  readonly span: Span;
}

/** What a name can stand for. */
export type Meaning =
  | checked.Variable
  | checked.Parameter
  | checked.Instance
  | checked.ValueSet
  | checked.Table
  | checked.Action
  | { readonly kind: "constant"; readonly value: Expression; readonly span: Span }
  | NamedType
  | { readonly kind: "functions"; readonly overloads: readonly Overload[]; readonly span: Span }
  /** A declaration that had an error, or (`unfinished`) that is being checked. */
  | { readonly kind: "broken" | "unfinished"; readonly span: Span };

/** Gives up on a construct whose fault has been reported already. */
export function abandon(): never {
  throw new InputError([]);
}

export function refuseDuplicate(what: string, span: Span, first: Span): never {
  return refuse(
    span,
    `${what} is declared twice`,
    `it is first declared at ${formatLocation(locationOf(first))}`,
  );
}

export class Scope {
  private readonly names = new Map<string, Meaning>();

  private used?: Set<string>;

  constructor(private readonly parent?: Scope) {}

  /** The program's top level. Outside it stand only the match kinds, so any declaration may take their names. */
  static forProgram(): Scope {
    return new Scope(new Scope());
  }

  get top(): Scope {
    return this.parent?.parent ? this.parent.top : this;
  }

  get matchKinds(): Scope {
    return this.parent?.matchKinds ?? this;
  }

  own(name: string): Meaning | undefined {
    return this.names.get(name);
  }

  find(name: string): Meaning | undefined {
    return this.names.get(name) ?? this.parent?.find(name);
  }

  declare(name: string, meaning: Meaning): void {
    const earlier = this.names.get(name);
    if (earlier !== undefined && earlier.kind !== "unfinished") {
      refuseDuplicate(`'${name}'`, meaning.span, earlier.span);
    }
    this.names.set(name, meaning);
  }

  replace(name: string, meaning: Meaning): void {
    this.names.set(name, meaning);
  }

  /** The meaning of a name that is used at `span`. */
  resolve(name: string, isGlobal: boolean, span: Span): Meaning {
    const scope = isGlobal ? this.top : this;
    const nearest = scope.find(name);
    // A name comes into force after its declaration, so an outer one is still in sight within it.
    const meaning = nearest?.kind === "unfinished" ? (this.top.own(name) ?? nearest) : nearest;
    if (meaning === undefined)
      refuse(span, `'${name}' is not declared`, didYouMean(name, scope.visibleNames()));
    if (meaning.kind === "broken") abandon();
    if (meaning.kind === "unfinished") {
      refuse(span, `'${name}' is used in its own declaration`, "P4 has no recursion");
    }
    (this.top.used ??= new Set()).add(name);
    return meaning;
  }

  /** Whether the program has used this name so far, in any scope. */
  hasUsed(name: string): boolean {
    return this.top.used?.has(name) ?? false;
  }

  private visibleNames(): string[] {
    return [...this.names.keys(), ...(this.parent?.visibleNames() ?? [])];
  }
}
