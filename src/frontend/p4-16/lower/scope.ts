import { refuse } from "../../../base/diagnostics.js";
import type { Span } from "../../../base/source.js";
import type { Variable } from "../../../ir/expressions.js";
import type * as ir from "../../../ir/program.js";
import type { Type as IrType } from "../../../ir/types.js";
import type { Expression } from "../check/checked-expressions.js";
import type * as checked from "../check/checked.js";
import { requireCount } from "../check/compile-time.js";
import { specialize } from "../check/specialize.js";
import { NO_SUBSTITUTION, substitute, type Substitution } from "../check/substitution.js";
import type { Type } from "../check/types.js";
import { TypeLowering } from "./lower-types.js";
import { NameSpace } from "./names.js";

const MAX_SCOPES = 100_000;

/** What a program has at compile time only. */
export type CompileTimeObject =
  | { readonly kind: "packet" }
  | { readonly kind: "extern"; readonly instance: () => ir.ExternInstance }
  | { readonly kind: "array"; readonly elements: readonly CompileTimeObject[] }
  | { readonly kind: "package"; readonly parts: ReadonlyMap<string, PackagePart> }
  | BlockInstance;

export interface PackagePart {
  readonly object: CompileTimeObject;
  /** How many arguments the architecture gives to a parser or a control. */
  readonly argumentCount: number;
}

export interface BlockInstance {
  readonly kind: "block";
  readonly declaration: checked.ParserDeclaration | checked.ControlDeclaration;
  readonly scope: Scope;
  /** One for each set of compile-time arguments that it is applied with. */
  readonly procedures: Map<string, ir.Routine | ir.Parser>;
}

/** The state of lowering one program. */
export class Lowering {
  readonly types: TypeLowering;
  readonly tables = new NameSpace<ir.Table>(() => "table");
  readonly actions = new NameSpace<ir.Action>(() => "action", true);
  readonly externs = new NameSpace<ir.ExternInstance>((instance) => instance.typeName);
  readonly valueSets = new NameSpace<ir.ValueSet>(() => "value set");
  readonly functions = new Map<string, ir.Routine>();
  /** How often each parser or control has been specialized for a package. */
  readonly specializations = new Map<object, number>();
  /** True while lowering what `main` uses, which is what p4c keeps. */
  isInUse = true;
  /** Those that the statement being lowered needs declared. */
  temporaries: Variable[] = [];
  private readonly deferred: (() => unknown)[] = [];
  private readonly ids = new Map<object, number>();
  private scopes = 0;

  constructor(errors: readonly string[]) {
    this.types = new TypeLowering(errors);
  }

  /** Makes something when it is first used, or else in `makeUnused`. */
  defer<Made>(make: () => Made): () => Made {
    const get = once(make);
    this.deferred.push(get);
    return get;
  }

  makeUnused(): void {
    this.isInUse = false;
    for (const make of this.deferred) make();
  }

  /** A number for an object's identity, to build keys from. */
  idOf(object: object): number {
    const id = this.ids.get(object) ?? this.ids.size;
    this.ids.set(object, id);
    return id;
  }

  countScope(span: Span): void {
    if (++this.scopes > MAX_SCOPES) refuse(span, `the program has more than ${MAX_SCOPES} instances`);
  }
}

export function once<Made>(make: () => Made): () => Made {
  let made: { value: Made } | undefined;
  return () => (made ??= { value: make() }).value;
}

/** Declarations by identity, falling back on those of the enclosing scope. */
class Bindings<Key extends checked.Declared, Value> {
  private readonly own = new Map<Key, Value>();

  constructor(private readonly outer?: Bindings<Key, Value>) {}

  get isEmpty(): boolean {
    return this.own.size === 0 && (this.outer?.isEmpty ?? true);
  }

  set(key: Key, value: Value): void {
    this.own.set(key, value);
  }

  find(key: Key): Value | undefined {
    return this.own.get(key) ?? this.outer?.find(key);
  }

  get(key: Key, usedAt: Span): Value {
    return this.find(key) ?? refuse(usedAt, `'${key.name}' has no value here`);
  }
}

/** What declarations stand for at the top level, in one instance, or in one specialized function. */
export class Scope {
  readonly variables: Bindings<checked.Variable | checked.Parameter, Variable>;
  readonly constants: Bindings<checked.Parameter, Expression>;
  readonly objects: Bindings<checked.Instance | checked.Parameter, CompileTimeObject>;
  readonly actions: Bindings<checked.Action, () => ir.Action>;
  readonly tables: Bindings<checked.Table, () => ir.Table>;
  readonly valueSets: Bindings<checked.ValueSet, () => ir.ValueSet>;
  readonly global: Scope;

  constructor(
    readonly lowering: Lowering,
    /** The control-plane name of the instance. */
    readonly path = "",
    readonly typeBindings: Substitution = NO_SUBSTITUTION,
    outer?: Scope,
  ) {
    this.variables = new Bindings(outer?.variables);
    this.constants = new Bindings(outer?.constants);
    this.objects = new Bindings(outer?.objects);
    this.actions = new Bindings(outer?.actions);
    this.tables = new Bindings(outer?.tables);
    this.valueSets = new Bindings(outer?.valueSets);
    this.global = outer?.global ?? this;
  }

  inner(span: Span, path = this.path, typeBindings = this.typeBindings): Scope {
    this.lowering.countScope(span);
    return new Scope(this.lowering, path, typeBindings, this);
  }

  specialize(expression: Expression): Expression {
    if (this.typeBindings.size === 0 && this.constants.isEmpty) return expression;
    return specialize(expression, this.typeBindings, (parameter) => this.constants.find(parameter));
  }

  /** The number that an expression must have by now. */
  constant(expression: Expression): bigint {
    const value = this.specialize(expression);
    return value.kind === "constant" ? value.value : refuse(value.span, "this must be known at compile time");
  }

  count(expression: Expression, what: string): number {
    return Number(this.constant(requireCount(this.specialize(expression), what)));
  }

  /** For a type as declared. The types in a specialized expression need only `lowering.types`. */
  resolve(type: Type): Type {
    return substitute(type, this.typeBindings);
  }

  declare(declaration: checked.Variable | checked.Parameter): Variable {
    const { name, span } = declaration;
    const variable = { name, type: this.lowering.types.lower(this.resolve(declaration.type), span), span };
    this.variables.set(declaration, variable);
    return variable;
  }

  temporary(type: IrType, span: Span): Variable {
    const variable = { name: "", type, span };
    this.lowering.temporaries.push(variable);
    return variable;
  }
}
