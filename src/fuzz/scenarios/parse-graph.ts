import { allOnes, readBits, writeBits } from "../../base/bits.js";
import type { Expression } from "../../ir/expressions.js";
import { printExpression } from "../../ir/print.js";
import type { KeySet, Parser, ParserState } from "../../ir/program.js";
import type { Block } from "../../ir/statements.js";
import { isRecord, widthOf } from "../../ir/types.js";
import { operandsOf } from "../../ir/walk.js";
import { derivedFields } from "../../packet/derive.js";
import { overlap, type BitRange } from "../../packet/layout.js";
import { positionsIn, type PlacedHeader } from "../../packet/placed.js";
import type { Dice } from "./dice.js";
import { formatOf, rangeOf, writeDerived } from "./headers.js";
import { MOST_PACKET_BYTES } from "./scenario.js";
import type { Vocabulary } from "./vocabulary.js";

/** Bits that must have a value for the parser to go the chosen way. */
interface Pin extends BitRange {
  readonly value: bigint;
  readonly mask: bigint;
}

const MOST_STATES = 48;
const MOST_VARIABLE_BITS = 512;

function constantOf(expression: Expression): bigint | undefined {
  return expression.kind === "constant" ? expression.value : undefined;
}

/** The value of simple arithmetic, in which all that is not constant is `unknown`. */
function compute(expression: Expression, unknown: bigint): bigint {
  if (expression.kind === "cast") return compute(expression.operand, unknown);
  if (expression.kind !== "binary") return constantOf(expression) ?? unknown;
  const [left, right] = [compute(expression.left, unknown), compute(expression.right, unknown)];
  switch (expression.operator) {
    case "+":
      return left + right;
    case "-":
      return left - right;
    case "*":
      return left * right;
    case "<<":
      return left << (right & 63n);
    default:
      return left;
  }
}

/** One way through a parser, chosen by chance. Where a key is too involved to set, the packet may go another. */
class Walk {
  readonly headers: PlacedHeader[] = [];
  readonly pins: Pin[] = [];
  /** In bits. */
  cursor = 0;
  private statesLeft = MOST_STATES;
  /** The bits of the packet that variables hold, by the text that names them. */
  private readonly held = new Map<string, BitRange | undefined>();

  constructor(private readonly dice: Dice) {}

  parser({ body, states }: Parser): void {
    this.block(body);
    let state = states[0];
    while (state !== undefined && this.statesLeft-- > 0) {
      this.block(state.body);
      const next = this.transition(state);
      state = states.find(({ name }) => name === next);
    }
  }

  private block(block: Block): void {
    for (const statement of block) {
      if (statement.kind === "extract") {
        const { target, varbitWidth } = statement;
        const start = this.cursor / 8;
        this.cursor += widthOf(target.type) + (varbitWidth ? this.chooseLength(varbitWidth) : 0);
        this.headers.push({ format: formatOf(target.type), start, end: this.cursor / 8 });
      } else if (statement.kind === "advance") {
        this.cursor += this.chooseLength(statement.bits);
      } else if (statement.kind === "assign") {
        this.held.set(printExpression(statement.target), this.bitsOf(statement.value));
      } else if (statement.kind === "declare") {
        this.held.set(statement.variable.name, statement.value && this.bitsOf(statement.value));
      } else if (statement.kind === "if") {
        this.block(this.dice.oneIn(2) ? statement.whenTrue : statement.whenFalse);
      } else if (statement.kind === "evaluate" && statement.value.kind === "call") {
        const { callee } = statement.value;
        if (callee.kind === "parser") this.parser(callee);
      }
    }
  }

  private transition({ keys, cases }: ParserState): string | undefined {
    // A second throw for a case that ends the packet makes deep headers likelier.
    const first = this.dice.pick(cases);
    const chosen = first?.next === "accept" || first?.next === "reject" ? this.dice.pick(cases) : first;
    if (chosen === undefined || chosen.match.some(({ kind }) => kind === "valueSet")) return undefined;
    chosen.match.forEach((set, index) => {
      const key = keys[index];
      if (key !== undefined) this.pinTo(key, set);
    });
    return chosen.next;
  }

  private pinTo(key: Expression, set: KeySet): void {
    if (set.kind === "any" || set.kind === "valueSet") return;
    const value = constantOf(set.kind === "range" ? this.eitherEnd(set) : set.value);
    const mask = set.kind === "mask" ? constantOf(set.mask) : -1n;
    if (value !== undefined && mask !== undefined) this.pin(key, value, mask);
  }

  private eitherEnd({ low, high }: Extract<KeySet, { kind: "range" }>): Expression {
    return this.dice.oneIn(2) ? low : high;
  }

  private pin(key: Expression, value: bigint, mask: bigint): void {
    if (key.kind === "binary" && key.operator === "++") {
      const low = BigInt(widthOf(key.right.type));
      this.pin(key.left, value >> low, mask >> low);
      return this.pin(key.right, value, mask);
    }
    const range = this.bitsOf(key);
    if (range !== undefined) this.pins.push({ ...range, value, mask: mask & allOnes(range.width) });
  }

  /** Sets the field on which a number of bits depends, so that the number is a small one of whole bytes. */
  private chooseLength(bits: Expression): number {
    const source = this.firstField(bits);
    const pinned = source && this.pins.findLast((pin) => pin.offset === source.offset);
    const values = pinned ? [pinned.value] : this.dice.sample([0n, 1n, 2n, 3n, 4n, 5n, 6n, 8n, 16n]);
    for (const value of values) {
      const length = Number(compute(bits, value));
      if (length < 0 || length > MOST_VARIABLE_BITS || length % 8 !== 0) continue;
      if (source !== undefined) this.pins.push({ ...source, value, mask: allOnes(source.width) });
      return length;
    }
    return 0;
  }

  private firstField(expression: Expression): BitRange | undefined {
    const inner = () => operandsOf(expression).map((operand) => this.firstField(operand));
    return this.bitsOf(expression) ?? inner().find((range) => range !== undefined);
  }

  /** The bits of the packet that an expression stands for. */
  private bitsOf(expression: Expression): BitRange | undefined {
    const width = widthOf(expression.type);
    if (expression.kind === "lookahead") return { offset: this.cursor + expression.offset, width };
    if (expression.kind === "cast" || expression.kind === "slice") {
      const whole = this.bitsOf(expression.kind === "cast" ? expression.operand : expression.base);
      const low = expression.kind === "cast" ? 0 : Number(constantOf(expression.low));
      if (whole === undefined || !(low < whole.width)) return undefined;
      const taken = Math.min(width, whole.width - low);
      return { offset: whole.offset + whole.width - low - taken, width: taken };
    }
    if (expression.kind !== "field" && expression.kind !== "variable") return undefined;
    const held = this.held.get(printExpression(expression));
    if (held !== undefined || expression.kind === "variable" || !isRecord(expression.base.type)) return held;
    // Parsers pass headers under many names, so a header is known by its type: the latest of that type.
    const format = formatOf(expression.base.type);
    const base = this.bitsOf(expression.base);
    const header = base
      ? { format, start: base.offset / 8, end: (base.offset + base.width) / 8 }
      : this.headers.findLast((placed) => placed.format.name === format.name);
    return header && positionsIn(header).find(({ name }) => name === expression.name);
  }
}

/** A packet that takes some way through the program's parser, with right lengths and checksums. */
export function wellFormedPacket(dice: Dice, vocabulary: Vocabulary): Uint8Array {
  const walk = new Walk(dice);
  const parser = [...vocabulary.schema.program.blocks.values()].find((block) => block.kind === "parser");
  if (parser !== undefined) walk.parser(parser);
  const { headers, pins, cursor } = walk;
  const end = Math.ceil(Math.max(cursor, ...pins.map(({ offset, width }) => offset + width)) / 8);
  const length = Math.max(1, end + (dice.oneIn(4) ? 0 : dice.below(32)));
  const bytes = new Uint8Array(Math.max(end, Math.min(length, MOST_PACKET_BYTES)));

  // Packets with many zeros are the likeliest to meet in one entry or one register cell.
  const oneFilledIn = 1 + dice.below(4);
  for (const { offset, width } of headers.flatMap(positionsIn)) {
    if (dice.oneIn(oneFilledIn)) writeBits(bytes, offset, width, vocabulary.value(dice, width));
  }
  for (const { offset, width, value, mask } of pins) {
    writeBits(bytes, offset, width, (readBits(bytes, offset, width) & ~mask) | (value & mask));
  }
  for (const derived of derivedFields(headers)) {
    if (!pins.some((pin) => overlap(pin, rangeOf(derived)))) writeDerived(bytes, derived);
  }
  return bytes;
}
