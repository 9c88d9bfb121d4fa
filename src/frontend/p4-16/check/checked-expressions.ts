import type { Span } from "../../../base/source.js";
import type { BinaryOperator, UnaryOperator } from "../../../ir/expressions.js";
import type {
  Action,
  FunctionDeclaration,
  Instance,
  Method,
  Parameter,
  Table,
  ValueSet,
  Variable,
} from "./checked.js";
import type { Substitution } from "./substitution.js";
import type { Type } from "./types.js";

/**
 * Arguments stand in the order in which they were written, which is the order of evaluation; default values
 * follow. An omitted `@optional` argument is absent. A value has its parameter's type.
 */
export interface Argument {
  /** As declared, so with its type parameters. For `apply`, the parameter of the target's static type. */
  readonly parameter: Parameter;
  /** The parameter's position. */
  readonly index: number;
  readonly value: Expression;
}

export type SizeMethod = "minSizeInBits" | "minSizeInBytes" | "maxSizeInBits" | "maxSizeInBytes";

type Shape =
  /**
   * 0 or 1 for bool, the index for `error` and a plain enum, else the number, which is in its type's range.
   * A `const` is replaced by its value wherever it is used.
   */
  | { kind: "constant"; value: bigint }
  /** A string, or the name of a match kind. */
  | { kind: "string"; value: string }
  /** `...` and `{#}` of a type that is no scalar: zero in every field, with every header invalid. */
  | { kind: "default" }
  /**
   * A struct, valid header, tuple, stack or list, with its values in the type's order. `order` lists their
   * indexes as written, where that differs.
   */
  | { kind: "aggregate"; values: readonly Expression[]; order?: readonly number[] }
  /** `_` given to an `out` parameter, with that parameter's type. */
  | { kind: "dontCare" }
  | { kind: "reference"; declaration: Variable | Parameter | Instance | ValueSet | Table }
  /** In an abstract method's body, the extern instance. */
  | { kind: "this" }
  | { kind: "field"; base: Expression; name: string }
  /** Of a stack, an array or (with a constant index) a tuple. The index is an `int` or has a width. */
  | { kind: "element"; base: Expression; index: Expression }
  /** Of a stack. Its `size` is folded. */
  | { kind: "next" | "last" | "lastIndex"; base: Expression }
  /** As many bits as this expression's type has, from bit `low` (an `int` or a `bit<W>`) upwards. */
  | { kind: "slice"; base: Expression; low: Expression }
  | { kind: "isValid" | "setValid" | "setInvalid"; base: Expression }
  /** `count` is known at compile time. */
  | { kind: "pushFront" | "popFront"; base: Expression; count: Expression }
  /** Stays unfolded only while `of` holds a type variable. */
  | { kind: "sizeOf"; method: SizeMethod; of: Type }
  /** Unary `+` leaves no trace. */
  | { kind: "unary"; operator: UnaryOperator; operand: Expression }
  /** Both operands have one type, except for `++` and shifts, whose amount may be an `int`. */
  | { kind: "binary"; operator: BinaryOperator; left: Expression; right: Expression }
  | { kind: "conditional"; condition: Expression; whenTrue: Expression; whenFalse: Expression }
  /** Written or implicit, between scalars: bool, `int`, bits, serializable enums and new types. */
  | { kind: "cast"; operand: Expression }
  /** `t.apply()` alone, and with `.hit`, `.miss` or `.action_run`. */
  | { kind: "tableApply" | "tableHit" | "tableMiss" | "actionRun"; table: Table }
  /** `bindings` gives the callee's type parameters, in terms of the caller's. */
  | { kind: "call"; callee: Action | FunctionDeclaration; bindings: Substitution; args: readonly Argument[] }
  /**
   * A method of the extern `target`, or an extern function. That includes the methods of `packet_in` and
   * `packet_out`, and `verify`. `static_assert` is folded.
   */
  | {
      kind: "externCall";
      method: Method;
      target?: Expression;
      bindings: Substitution;
      args: readonly Argument[];
    }
  /** Applies a parser or a control. In a direct application, `target` is a `construct`. */
  | { kind: "apply"; target: Expression; args: readonly Argument[] }
  /** A new object of this expression's type, which is an ObjectType. */
  | { kind: "construct"; args: readonly Argument[] };

/** Whatever is known at compile time is folded, unless it depends on a parameter: see specialize.ts. */
export type Expression = Readonly<
  Shape & {
    type: Type;
    span: Span;
    /** True where an operator or a cast left no trace, but still made its operand a mere value. */
    isComputed?: boolean;
  }
>;

export type ExpressionOf<Kind extends Expression["kind"]> = Expression & { readonly kind: Kind };

/** The values that one key takes in a `select` case or a table entry. The expressions have the key's type. */
export type KeySet = Readonly<
  (
    | { kind: "any" }
    | { kind: "value"; value: Expression }
    | { kind: "mask"; value: Expression; mask: Expression }
    | { kind: "range"; low: Expression; high: Expression }
  ) & { span: Span }
>;
