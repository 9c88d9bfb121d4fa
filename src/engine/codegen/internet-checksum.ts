import { bits, isScalar } from "../../ir/types.js";
import { valueOf } from "./field-lists.js";
import type { Generator } from "./generator.js";
import { isValid, isValue, type Operand } from "./places.js";
import type { Value } from "./values.js";
import { unitsOf } from "./wire.js";

const UNIT_BITS = 16;

/**
 * The checksum of RFC 1071, summed straight from the fields of one header, which as in `serialize` count only if
 * it is valid. For any other list this writes no code and gives nothing.
 */
export function sumFields(gen: Generator, leaves: readonly Operand[]): Value | undefined {
  const guards = new Set(
    leaves.map((leaf) =>
      !isValue(leaf) && isScalar(leaf.type) && leaf.header ? isValid(leaf.header).code : undefined,
    ),
  );
  const [guard] = guards;
  if (guard === undefined || guards.size > 1) return undefined;

  const sum = gen.code.name("sum");
  gen.code.line(`let ${sum} = 0;`);
  gen.code.block(`if (${guard})`, () => {
    for (const unit of unitsOf(gen, leaves.map(valueOf), UNIT_BITS))
      gen.code.line(`${sum} += (${unit}) & 0xffff;`);
  });
  return { code: gen.code.temporary(`checksumOfSum(${sum})`), type: bits(UNIT_BITS) };
}
