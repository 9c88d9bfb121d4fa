import type { Expression } from "../../ir/expressions.js";
import type { Statement } from "../../ir/statements.js";
import { bits, widthOf } from "../../ir/types.js";
import {
  binary,
  callExtern,
  constant,
  record,
  text,
  truth,
  tuple,
  use,
  when,
  word,
} from "../shared/build.js";
import { lowerCondition, lowerOperand } from "./expressions.js";
import { compare, integerOf, literal } from "./integers.js";
import { parseHex, type Operand } from "./operand-schema.js";
import type { At } from "./registry.js";
import { algorithmOf } from "./resources.js";
import type { Config } from "./schema.js";
import { blaming, fail, scopeAt, type Context, type Scope } from "./scope.js";
import { bitsOf, fieldIn, fieldNamed, headerNamed, validityOf } from "./values.js";

// Lists of fields, and what is made of them: hashes, checksums and digests.

type JsonChecksum = Config["checksums"][number];

function lowerItem(scope: Scope, item: Operand): Expression[] {
  if (item.type === "hexstr") {
    const width = item.bitwidth ?? fail(scope, [item], "a constant in a list of fields needs a 'bitwidth'");
    return [constant(parseHex(item.value), bits(width), scope.span)];
  }
  const value = lowerOperand(scope, item);
  if (value.kind !== "header" && value.kind !== "metadata") return [bitsOf(scope, value, [item])];
  return value.type.fields.map(({ name }) => bitsOf(scope, fieldIn(scope, value, name, [item]), [item]));
}

export function lowerFields(scope: Scope, items: readonly Operand[]): Expression[] {
  return items.flatMap((item) => lowerItem(scope, item));
}

export interface Calculation {
  /** The arguments of an extern that say what to hash, and how. */
  readonly args: Readonly<Record<string, Expression>>;
  readonly withPayload: boolean;
}

export function lowerCalculation(scope: Scope, name: string, at: At): Calculation {
  const { span } = scope;
  const json = scope.resources.calculations.get(name, at);
  const fields = json.input.filter(({ type }) => type !== "payload");
  const args = {
    data: tuple(lowerFields(scope, fields), span),
    algo: text(algorithmOf(json, scope.positions), span),
    calculation: text(name, span),
  };
  return { args, withPayload: fields.length < json.input.length };
}

/** A checksum of type "ipv4" covers its own header, with zero in its own place. */
function ownHeader(scope: Scope, { name, target }: JsonChecksum): Calculation {
  const { span } = scope;
  const header = headerNamed(scope, target[0], [target, 0]);
  const fields = header.type.fields.map((field) =>
    field.name === target[1]
      ? constant(0n, bits(widthOf(field.type)), span)
      : bitsOf(scope, fieldIn(scope, header, field.name, [target]), [target]),
  );
  const args = { data: tuple(fields, span), algo: text("csum16", span), calculation: text(name, span) };
  return { args, withPayload: false };
}

function lowerChecksum(scope: Scope, json: JsonChecksum, purpose: "verify" | "update"): Statement {
  const target = fieldNamed(scope, json.target);
  if (target.kind !== "field" || target.field.type.kind !== "bits") {
    fail(scope, [json.target], "a checksum needs a field of fixed width");
  }
  let condition = json.if_cond ? lowerCondition(scope, json.if_cond) : truth(true, scope.span);
  let calculation: Calculation;
  if (json.type === "ipv4") {
    condition = binary("&&", validityOf(scope, headerNamed(scope, json.target[0], [json.target])), condition);
    calculation = ownHeader(scope, json);
  } else {
    const name = json.calculation ?? fail(scope, [json], "'calculation' is missing");
    calculation = lowerCalculation(scope, name, [json, "calculation"]);
  }
  const extern = `${purpose}_checksum${calculation.withPayload ? "_with_payload" : ""}`;
  return callExtern(extern, { condition, checksum: target.place, ...calculation.args }, scope.span);
}

export function lowerChecksums(context: Context, purpose: "verify" | "update"): Statement[] {
  return context.config.checksums
    .filter((json) => json[purpose])
    .map((json) => blaming(context, json, () => lowerChecksum(scopeAt(context, json), json, purpose)));
}

/** Sends the learn list that was last asked for, with what its fields hold now. */
export function sendDigests(context: Context): Statement[] {
  return context.config.learn_lists.map((json) => {
    const scope = scopeAt(context, json);
    const { span } = scope;
    const items = json.elements.flatMap((item, index) => {
      const name = item.type === "field" ? item.value.join(".") : String(index);
      return lowerItem(scope, item).map((value) => ({ name, type: value.type, value }));
    });
    const values = items.map(({ value }) => value);
    const data: Expression = { kind: "aggregate", values, type: record("struct", json.name, items), span };
    const wanted = compare("==", integerOf(use(context.digest, span)), literal(BigInt(json.id), span));
    return when(wanted, [callExtern("digest", { receiver: word(0, span), data }, span)]);
  });
}
