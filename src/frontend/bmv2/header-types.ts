import { refuse } from "../../base/diagnostics.js";
import { bits, type BitsType, type RecordType, type VarbitType } from "../../ir/types.js";
import { record } from "../shared/build.js";
import type { Positions } from "./document.js";
import { MAX_WIDTH, type Operand } from "./operand-schema.js";
import { Registry } from "./registry.js";
import type { JsonHeaderType } from "./schema.js";

export interface HeaderField {
  readonly name: string;
  readonly type: BitsType | VarbitType;
  readonly saturates: boolean;
}

export interface HeaderType {
  readonly name: string;
  readonly fields: readonly HeaderField[];
  readonly fieldsByName: Registry<HeaderField>;
  /** The number of bits in the variable-length field, from the fields before it. */
  readonly length?: Operand;
  readonly ir: RecordType;
}

function varbitOf(json: JsonHeaderType, positions: Positions): VarbitType {
  const fixed = json.fields.reduce((sum, [, width]) => sum + (width === "*" ? 0 : width), 0);
  const maxWidth = json.max_length ? 8 * json.max_length - fixed : MAX_WIDTH;
  if (maxWidth >= 0) return { kind: "varbit", maxWidth };
  return refuse(
    positions.inJson(json, "max_length"),
    `the fixed fields of '${json.name}' exceed 'max_length'`,
  );
}

export function readHeaderType(json: JsonHeaderType, positions: Positions): HeaderType {
  const second = json.fields.filter(([, width]) => width === "*")[1];
  if (second) refuse(positions.inJson(second), `'${json.name}' has more than one variable-length field`);
  const fieldsByName = new Registry<HeaderField>(positions, `field of '${json.name}' named`);
  const fields = json.fields.map((field) => {
    const [name, width, signed, saturates] = field;
    const type = width === "*" ? varbitOf(json, positions) : bits(width, Boolean(signed));
    return fieldsByName.add(name, { name, type, saturates: Boolean(saturates) }, [field]);
  });
  const ir = record("header", json.name, fields);
  return { name: json.name, fields, fieldsByName, length: json.length_exp ?? undefined, ir };
}
