import { refuse } from "../../../base/diagnostics.js";
import type { Token } from "../../preprocess/token.js";
import type { Expression } from "./ast.js";

const INTEGER = /^(?:(\d+)([ws]))?(0[xX][\da-fA-F_]+|0[oO][0-7_]+|0[bB][01_]+|(?:0[dD])?[\d_]+)$/;

export function integerLiteral(token: Token): Expression {
  const [, width, sign, written = ""] = INTEGER.exec(token.text) ?? [];
  const digits = written.replaceAll("_", "").replace(/^0[dD]/, "");
  if (/^(0[xXoObB])?$/.test(digits)) {
    refuse(token, `'${token.text}' is not a number`, "numbers look like 10, 0xff, 0b101, 8w10 or 8s0x7f");
  }
  return {
    kind: "integer",
    value: BigInt(digits),
    width: width === undefined ? undefined : Number(width),
    signed: sign === "s",
    span: token,
  };
}
