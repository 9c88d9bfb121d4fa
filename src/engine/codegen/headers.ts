import { widthOf, type StackType } from "../../ir/types.js";
import { elementOffset, slotCount } from "../layout.js";
import type { Generator } from "./generator.js";
import { traceChanges, undefine } from "./observe.js";
import { isValid, leadingWord, partsAt, slotOf, type Place } from "./places.js";

/** At most one member of a union is valid, so one that is valid now makes the others invalid. */
export function invalidateSiblings(gen: Generator, header: Place): void {
  if (header.union === undefined) return;
  for (const member of partsAt(header.union)) {
    if (member.offset === header.offset) continue;
    gen.code.line(`if (${isValid(header).code}) ${leadingWord(member)} = 0;`);
  }
}

export function markValid(gen: Generator, header: Place): void {
  gen.code.line(`${leadingWord(header)} = 1;`);
  invalidateSiblings(gen, header);
}

/** Keeps `frame.lengthChange` for a header that is about to become valid or invalid. */
export function trackLength(gen: Generator, header: Place, becomesValid: boolean): void {
  const fixedBytes = Math.ceil(widthOf(header.type) / 8);
  const varbits = partsAt(header).filter(({ type }) => type.kind === "varbit");
  const removed = [fixedBytes, ...varbits.map((varbit) => `(${leadingWord(varbit)} >> 3)`)].join(" + ");
  const change = becomesValid ? `+= ${fixedBytes}` : `-= ${removed}`;
  const valid = isValid(header).code;
  gen.code.line(`if (${valid} !== ${becomesValid}) frame.lengthChange ${change};`);
}

export function setValid(gen: Generator, header: Place): void {
  trackLength(gen, header, true);
  gen.code.block(`if (!${isValid(header).code})`, () => {
    traceChanges(gen, header, () => {
      undefine(gen, header);
      markValid(gen, header);
    });
  });
}

export function setInvalid(gen: Generator, header: Place): void {
  if (header.type.kind === "union") return partsAt(header).forEach((member) => setInvalid(gen, member));
  trackLength(gen, header, false);
  traceChanges(gen, header, () => gen.code.line(`${leadingWord(header)} = 0;`));
}

/** `push_front` and `pop_front`. The elements that come free are invalid. */
export function shiftStack(gen: Generator, stack: Place, type: StackType, by: number): void {
  const count = Math.min(Math.abs(by), type.size);
  const kept = type.size - count;
  const stride = slotCount(type.element);
  const at = (index: number) => slotOf(stack, elementOffset(type, index));
  const [to, from, freed] = by > 0 ? [count, 0, 0] : [0, count, kept];
  traceChanges(gen, stack, () => {
    gen.code.line(`memory.move(${at(to)}, ${at(from)}, ${kept * stride});`);
    gen.code.line(`memory.clear(${at(freed)}, ${count * stride});`);
  });
  const next = leadingWord(stack);
  gen.code.line(`${next} = Math.min(Math.max(${next} + ${by}, 0), ${type.size});`);
}
