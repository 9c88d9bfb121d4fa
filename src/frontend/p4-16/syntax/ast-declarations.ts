import type { Span } from "../../../base/source.js";
import type { Annotation, Argument, Expression, KeySet, Name, TypeRef } from "./ast-expressions.js";
import type { BlockStatement, Statement } from "./ast-statements.js";

export interface Declared {
  readonly name: string;
  readonly annotations: readonly Annotation[];
  /** Where the name stands. */
  readonly span: Span;
}

export type Direction = "in" | "out" | "inout" | "none";

export interface Parameter extends Declared {
  readonly direction: Direction;
  readonly type: TypeRef;
  readonly defaultValue?: Expression;
}

export interface Signature extends Declared {
  readonly typeParameters: readonly Name[];
  readonly parameters: readonly Parameter[];
}

export interface ConstantDeclaration extends Declared {
  readonly kind: "constant";
  readonly type: TypeRef;
  readonly value: Expression;
}

export interface VariableDeclaration extends Declared {
  readonly kind: "variable";
  readonly type: TypeRef;
  readonly value?: Expression;
}

export interface Instantiation extends Declared {
  readonly kind: "instance";
  /** An `array` type for `T(args) name[n]`. */
  readonly type: TypeRef;
  readonly args: readonly Argument[];
  /** What follows `=`: the bodies of abstract methods. */
  readonly initializer?: readonly (FunctionDeclaration | Instantiation)[];
}

export interface Field extends Declared {
  readonly type: TypeRef;
}

export interface RecordDeclaration extends Declared {
  readonly kind: "struct" | "header" | "union";
  readonly typeParameters: readonly Name[];
  readonly fields: readonly Field[];
}

export interface EnumDeclaration extends Declared {
  readonly kind: "enum";
  /** Present for a serializable enum, and then every member has a value. */
  readonly underlying?: TypeRef;
  readonly members: readonly { readonly name: Name; readonly value?: Expression }[];
}

export interface MemberListDeclaration {
  readonly kind: "error" | "matchKind";
  readonly members: readonly Name[];
  readonly span: Span;
}

/** `typedef` or `type`. For `typedef struct S {...} T`, the struct is a declaration of its own before this. */
export interface AliasDeclaration extends Declared {
  readonly kind: "typedef" | "newType";
  readonly type: TypeRef;
}

/** The type of a parser, control or package: a signature with no body. */
export interface BlockTypeDeclaration extends Signature {
  readonly kind: "parserType" | "controlType" | "package";
}

export interface Method extends Signature {
  /** Absent for a constructor. */
  readonly returns?: TypeRef;
  readonly isAbstract: boolean;
}

export interface ExternDeclaration extends Declared {
  readonly kind: "extern";
  readonly typeParameters: readonly Name[];
  readonly methods: readonly Method[];
  /** True for `extern Name;`, which announces a later declaration. */
  readonly isForward: boolean;
}

export interface ExternFunctionDeclaration extends Signature {
  readonly kind: "externFunction";
  readonly returns: TypeRef;
}

export interface FunctionDeclaration extends Signature {
  readonly kind: "function";
  readonly returns: TypeRef;
  readonly body: BlockStatement;
}

export interface ActionDeclaration extends Declared {
  readonly kind: "action";
  readonly parameters: readonly Parameter[];
  readonly body: BlockStatement;
}

export interface ValueSetDeclaration extends Declared {
  readonly kind: "valueSet";
  readonly element: TypeRef;
  readonly size: Expression;
}

export interface SelectCase {
  readonly keySet: KeySet;
  readonly next: Name;
  readonly span: Span;
}

export type Transition =
  | { readonly kind: "direct"; readonly next: Name; readonly span: Span }
  | {
      readonly kind: "select";
      readonly keys: readonly Expression[];
      readonly cases: readonly SelectCase[];
      readonly span: Span;
    };

export interface ParserState extends Declared {
  readonly statements: readonly Statement[];
  /** Absent if the state has none, which means `reject`. */
  readonly transition?: Transition;
}

export type ParserLocal = ConstantDeclaration | VariableDeclaration | Instantiation | ValueSetDeclaration;

export interface ParserDeclaration extends Signature {
  readonly kind: "parser";
  readonly constructorParameters: readonly Parameter[];
  readonly locals: readonly ParserLocal[];
  readonly states: readonly ParserState[];
}

export interface KeyElement {
  readonly value: Expression;
  readonly matchKind: Name;
  readonly annotations: readonly Annotation[];
  readonly span: Span;
}

export interface ActionRef {
  readonly name: string;
  readonly global: boolean;
  /** Absent if no brackets are written. */
  readonly args?: readonly Argument[];
  /** Those written before it in `actions`. An entry's own are in `Entry`. */
  readonly annotations: readonly Annotation[];
  readonly span: Span;
}

export interface Entry {
  readonly isConst: boolean;
  readonly priority?: Expression;
  readonly keySet: KeySet;
  readonly action: ActionRef;
  readonly annotations: readonly Annotation[];
  readonly span: Span;
}

type PropertyShape =
  | { kind: "key"; elements: readonly KeyElement[] }
  | { kind: "actions"; actions: readonly ActionRef[] }
  | { kind: "entries"; entries: readonly Entry[] }
  /** `default_action`, `size` and all others. */
  | { kind: "value"; value: Expression };

export type TableProperty = Readonly<PropertyShape & Declared & { isConst: boolean }>;

export interface TableDeclaration extends Declared {
  readonly kind: "table";
  readonly properties: readonly TableProperty[];
}

export type ControlLocal =
  ConstantDeclaration | VariableDeclaration | Instantiation | ActionDeclaration | TableDeclaration;

export interface ControlDeclaration extends Signature {
  readonly kind: "control";
  readonly constructorParameters: readonly Parameter[];
  readonly locals: readonly ControlLocal[];
  readonly body: BlockStatement;
}

export type Declaration =
  | ConstantDeclaration
  | Instantiation
  | RecordDeclaration
  | EnumDeclaration
  | MemberListDeclaration
  | AliasDeclaration
  | BlockTypeDeclaration
  | ExternDeclaration
  | ExternFunctionDeclaration
  | FunctionDeclaration
  | ActionDeclaration
  | ParserDeclaration
  | ControlDeclaration;

export interface Program {
  readonly declarations: readonly Declaration[];
  /** The end of the main file. */
  readonly span: Span;
}
