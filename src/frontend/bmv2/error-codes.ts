import type { Expression } from "../../ir/expressions.js";
import { bits, type EnumType } from "../../ir/types.js";
import { choice } from "../shared/build.js";
import type { Positions } from "./document.js";
import { compare, either, literal, type Integer } from "./integers.js";
import { Registry } from "./registry.js";
import type { Config } from "./schema.js";

const CORE_ERRORS = [
  ...["NoError", "PacketTooShort", "NoMatch", "StackOutOfBounds"],
  ...["HeaderTooShort", "ParserTimeout", "ParserInvalidArgument"],
];

/** The IR knows an error by its index, with NoError first. JSON gives each one any code it likes. */
export class ErrorCodes {
  readonly type: EnumType;
  readonly names: Registry<string>;
  private readonly codes: readonly bigint[];

  constructor(config: Config, positions: Positions) {
    const codes = new Registry<number>(positions, "error");
    this.names = new Registry(positions, "error");
    const add = (name: string, code: number, owner: object) => {
      codes.add(name, code, [owner]);
      this.names.add(code, name, [owner]);
    };
    for (const pair of config.errors) add(...pair, pair);
    let free = config.errors.reduce((next, [, code]) => Math.max(next, code + 1), 0);
    for (const name of CORE_ERRORS.filter((core) => codes.find(core) === undefined)) {
      add(name, free++, config);
    }
    const members = ["NoError", ...this.names.values().filter((name) => name !== "NoError")];
    this.type = { kind: "enum", name: "error", members };
    this.codes = members.map((name) => BigInt(codes.get(name, [config])));
  }

  get codesAreIndexes(): boolean {
    return this.codes.every((code, index) => code === BigInt(index));
  }

  errorOf(code: Integer): Expression {
    const { span } = code;
    const error = (index: number): Expression => ({
      kind: "constant",
      value: BigInt(index),
      type: this.type,
      span,
    });
    if (code.constant !== undefined) return error(this.codes.indexOf(code.constant));
    if (this.codesAreIndexes) return { kind: "cast", operand: code.as(bits(32)), type: this.type, span };
    return this.codes.reduce(
      (rest, known, index) => choice(compare("==", code, literal(known, span)), error(index), rest),
      error(0),
    );
  }

  codeOf(index: Integer): Integer {
    const { span } = index;
    return this.codes.reduce(
      (rest, code, known) =>
        either(compare("==", index, literal(BigInt(known), span)), literal(code, span), rest),
      literal(0n, span),
    );
  }
}
