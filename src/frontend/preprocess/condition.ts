import { refuse } from "../../base/diagnostics.js";
import { Expander, type MacroTable } from "./expander.js";
import { describeToken, type Token } from "./token.js";

const MAX_NESTING = 200;

/** C computes conditions in 64 bits, and without a sign if either operand has none. */
interface Integer {
  readonly value: bigint;
  readonly isUnsigned: boolean;
}

type Operation = (left: bigint, right: bigint) => bigint | boolean;

/** Past 64 places every bit is gone, and BigInt would try to build the whole number. */
function shiftLeft(value: bigint, places: bigint): bigint {
  return value << (places > 64n ? 64n : places);
}

/** From the loosest binding to the tightest. */
const LEVELS: readonly Readonly<Record<string, Operation>>[] = [
  { "||": (a, b) => a !== 0n || b !== 0n },
  { "&&": (a, b) => a !== 0n && b !== 0n },
  { "|": (a, b) => a | b },
  { "^": (a, b) => a ^ b },
  { "&": (a, b) => a & b },
  { "==": (a, b) => a === b, "!=": (a, b) => a !== b },
  { "<": (a, b) => a < b, "<=": (a, b) => a <= b, ">": (a, b) => a > b, ">=": (a, b) => a >= b },
  { "<<": shiftLeft, ">>": (a, b) => shiftLeft(a, -b) },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "*": (a, b) => a * b, "/": (a, b) => a / b, "%": (a, b) => a % b },
];

function integer(value: bigint | boolean, isUnsigned = false): Integer {
  if (typeof value === "boolean") return { value: value ? 1n : 0n, isUnsigned: false };
  return { value: isUnsigned ? BigInt.asUintN(64, value) : BigInt.asIntN(64, value), isUnsigned };
}

function readInteger(token: Token): Integer {
  const match = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/.exec(token.text.toLowerCase());
  if (match === null) refuse(token, `'${token.text}' is not a number that the preprocessor can read`);
  const [, digits = "", suffix = ""] = match;
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  return integer(value, suffix.includes("u") || value >= 1n << 63n);
}

/** `isLive` is false in an operand that `&&`, `||` or `?:` skips, where dividing by zero is no error. */
class ConditionReader {
  private token: Token;
  private nesting = 0;

  constructor(
    private readonly table: MacroTable,
    private readonly tokens: Expander,
  ) {
    this.token = tokens.next();
  }

  read(): boolean {
    const { value } = this.conditional(true);
    if (this.token.kind !== "end") this.fail("an operator");
    return value !== 0n;
  }

  private take(): Token {
    const { token } = this;
    this.token = this.tokens.next();
    return token;
  }

  private fail(expected: string, found = this.token): never {
    return refuse(found, `expected ${expected} in the condition, but found ${describeToken(found)}`);
  }

  private expect(text: string): void {
    if (this.token.text !== text) this.fail(`'${text}'`);
    this.take();
  }

  private nested(read: () => Integer): Integer {
    if (++this.nesting > MAX_NESTING) refuse(this.token, "the condition is nested too deeply");
    const result = read();
    this.nesting--;
    return result;
  }

  private conditional(isLive: boolean): Integer {
    const condition = this.binary(0, isLive);
    if (this.token.text !== "?") return condition;
    this.take();
    const holds = condition.value !== 0n;
    const whenTrue = this.nested(() => this.conditional(isLive && holds));
    this.expect(":");
    const whenFalse = this.nested(() => this.conditional(isLive && !holds));
    return integer((holds ? whenTrue : whenFalse).value, whenTrue.isUnsigned || whenFalse.isUnsigned);
  }

  private binary(level: number, isLive: boolean): Integer {
    const operations = LEVELS[level];
    if (operations === undefined) return this.unary(isLive);
    let left = this.binary(level + 1, isLive);
    for (;;) {
      const operation = this.token.kind === "symbol" ? operations[this.token.text] : undefined;
      if (operation === undefined) return left;
      const operator = this.take();
      const { text } = operator;
      const isSettled = text === (left.value === 0n ? "&&" : "||");
      const right = this.binary(level + 1, isLive && !isSettled);
      if ((text === "/" || text === "%") && right.value === 0n) {
        if (isLive) refuse(operator, "the condition divides by zero");
      } else if (text === "<<" || text === ">>") {
        left = integer(operation(left.value, right.value), left.isUnsigned);
      } else {
        const isUnsigned = left.isUnsigned || right.isUnsigned;
        const result = operation(
          integer(left.value, isUnsigned).value,
          integer(right.value, isUnsigned).value,
        );
        left = integer(result, isUnsigned);
      }
    }
  }

  private unary(isLive: boolean): Integer {
    const { kind, text } = this.token;
    if (text === "defined") return this.defined();
    if (kind === "number") return readInteger(this.take());
    if (kind !== "word" && !["(", "!", "~", "-", "+"].includes(text)) this.fail("a value");
    this.take();
    // A name that is no macro counts as 0.
    if (kind === "word") return integer(0n);
    if (text === "(") {
      const inner = this.nested(() => this.conditional(isLive));
      this.expect(")");
      return inner;
    }
    const { value, isUnsigned } = this.nested(() => this.unary(isLive));
    if (text === "!") return integer(value === 0n);
    if (text === "~") return integer(~value, isUnsigned);
    return integer(text === "-" ? -value : value, isUnsigned);
  }

  private defined(): Integer {
    let name = this.tokens.nextUnexpanded();
    const hasBrackets = name.text === "(";
    if (hasBrackets) name = this.tokens.nextUnexpanded();
    if (name.kind !== "word") this.fail("a macro's name", name);
    this.take();
    if (hasBrackets) this.expect(")");
    return integer(this.table.isDefined(name.text));
  }
}

/** Whether the expression of an `#if` or `#elif` holds. */
export function conditionHolds(table: MacroTable, directive: Token, tokens: readonly Token[]): boolean {
  return new ConditionReader(table, Expander.over(table, tokens, directive)).read();
}
