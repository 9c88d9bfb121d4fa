// The expressions of a property, as they are written.
import { refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import { unquoted, type Scanner } from "../scanner.js";
import type { Word } from "../syntax.js";
import { CLOSE, NAME, OPEN, quoteUnless, readValue } from "../words.js";

/** From the loosest to the tightest, as in P4. */
const LEVELS = [
  ["||"],
  ["&&"],
  ["==", "!=", "<", "<=", ">", ">=", "matches"],
  ["|"],
  ["^"],
  ["&"],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "%"],
] as const;

export type Operator = Exclude<(typeof LEVELS)[number][number], "matches">;

export type Expression = Readonly<
  | { kind: "value" | "name"; text: string; span: Span }
  /** `valid(in.ipv4)`, or a cell: `after.hits(0).packets`. */
  | { kind: "call"; name: Word; argument: Expression; unit?: "packets" | "bytes"; span: Span }
  | { kind: "not"; operand: Expression; span: Span }
  /** `span` is the operator's. */
  | { kind: "binary"; operator: Operator; left: Expression; right: Expression; span: Span }
  | { kind: "matches"; left: Expression; pattern: Word; span: Span }
>;

/** All that walks an expression is recursive. */
const MOST_OPERANDS = 500;

const OPERATOR = /&&&|\|\||&&|[=!<>]=|<<|>>|matches\b|\.\.|->|\/(?!\/)|[<>|^&+*%=-]/iy;
/** A number, an address or a constant. Two dots start a range, which is no value. */
const LITERAL = /(?:[\d$]|[0-9a-f]*:)(?:[\w:$]|\.(?!\.))*/iy;
const KEYWORD = /(?:when|then)(?![\w.])/iy;
const NOT = /!/y;
const UNIT = /\.(?:packets|bytes)\b/y;

function levelOf(operator: string): number {
  return LEVELS.findIndex((operators: readonly string[]) => operators.includes(operator));
}

function refuseOperator({ text, span }: Word): never {
  const hint =
    text === "=" ? "did you mean '=='?" : "for a prefix, a mask or a range, write 'FIELD matches PATTERN'";
  return refuse(span, `there is no operator '${text}'`, hint);
}

class ExpressionReader {
  private operands = 0;
  /** An operator that has been read, and waits for a looser level. */
  private pending: Word | undefined;

  constructor(private readonly scanner: Scanner) {}

  read(loosest = 0): Expression {
    let left = this.readOperand();
    for (;;) {
      this.pending ??= this.scanner.accept(OPERATOR);
      if (this.pending === undefined) return left;
      const { span } = this.pending;
      const operator = this.pending.text.toLowerCase();
      const level = levelOf(operator);
      if (level === -1) refuseOperator(this.pending);
      if (level < loosest) return left;
      this.pending = undefined;
      this.count(span);
      left =
        operator === "matches"
          ? { kind: "matches", left, pattern: readValue(this.scanner), span }
          : { kind: "binary", operator: operator as Operator, left, right: this.read(level + 1), span };
    }
  }

  private count(span: Span): void {
    if (++this.operands > MOST_OPERANDS) refuse(span, "this expression is too long", "split the property");
  }

  private readOperand(): Expression {
    const { scanner } = this;
    const not = scanner.accept(NOT);
    if (not !== undefined) {
      this.count(not.span);
      return { kind: "not", operand: this.readOperand(), span: not.span };
    }
    const open = scanner.accept(OPEN);
    if (open !== undefined) return this.readEnclosed(open.span);
    const literal = scanner.accept(LITERAL);
    if (literal !== undefined) return { kind: "value", ...literal };
    const keyword = scanner.accept(KEYWORD);
    if (keyword !== undefined) refuse(keyword.span, `expected a name or a value, not '${keyword.text}'`);

    const name = unquoted(scanner.expect(NAME, "a name or a value"));
    if (scanner.acceptOnLine(OPEN) === undefined) return { kind: "name", ...name };
    const argument = this.readEnclosed(name.span);
    const unit = scanner.acceptOnLine(UNIT)?.text.slice(1) as "packets" | "bytes" | undefined;
    return { kind: "call", name, argument, unit, span: name.span };
  }

  private readEnclosed(opening: Span): Expression {
    this.count(opening);
    const inner = this.read();
    this.scanner.expect(CLOSE, "an operator or ')'");
    return inner;
  }
}

export function readExpression(scanner: Scanner): Expression {
  return new ExpressionReader(scanner).read();
}

function printPath(text: string): string {
  return quoteUnless(/^(?!(?:when|then|matches)$)[a-z_](?:[\w$.]|\[\d+\])*$/i, text);
}

/** `loosest` is the loosest level that can stand here without parentheses. */
export function printExpression(expression: Expression, loosest = 0): string {
  switch (expression.kind) {
    case "value":
      return expression.text;
    case "name":
      return printPath(expression.text);
    case "call": {
      const { name, argument, unit } = expression;
      return `${printPath(name.text)}(${printExpression(argument)})${unit === undefined ? "" : `.${unit}`}`;
    }
    case "not":
      return `!${printExpression(expression.operand, LEVELS.length)}`;
    default: {
      const isMatch = expression.kind === "matches";
      const operator = isMatch ? "matches" : expression.operator;
      const level = levelOf(operator);
      const right = isMatch ? expression.pattern.text : printExpression(expression.right, level + 1);
      const text = `${printExpression(expression.left, level)} ${operator} ${right}`;
      return level < loosest ? `(${text})` : text;
    }
  }
}
