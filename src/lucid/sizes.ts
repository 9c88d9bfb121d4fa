/** A part of a size that is no plain number. */
export interface SizeTerm {
  /**
   * A "variable" is worked out by the checker. A "shared" one is too, but has one value in the whole program.
   * A "named" size or a loop's index equals only itself.
   */
  readonly kind: "variable" | "shared" | "named" | "index";
  readonly name: string;
  /** What a variable has turned out to be. */
  link?: Size;
  /** The value of a named size, or the bound of an index. */
  readonly definition?: Size;
}

/** A width or a length: a number plus terms. */
export interface Size {
  readonly constant: number;
  readonly terms: readonly SizeTerm[];
}

/** The values of size variables and loop indexes, while code runs. */
export type SizeValues = ReadonlyMap<SizeTerm, number>;

/** What a size is when nothing in the program settles it. */
const DEFAULT_WIDTH = 32;

const NO_VALUES: SizeValues = new Map();

export function fixedSize(constant: number): Size {
  return { constant, terms: [] };
}

export function sizeOfTerm(term: SizeTerm): Size {
  return { constant: 0, terms: [term] };
}

export function freshSize(name = "auto"): Size {
  return sizeOfTerm({ kind: "variable", name });
}

export function addSizes(left: Size, right: Size): Size {
  return { constant: left.constant + right.constant, terms: [...left.terms, ...right.terms] };
}

/** The same size, with no linked variable left in it. */
export function settled(size: Size): Size {
  const parts = size.terms.map((term) => (term.link ? settled(term.link) : sizeOfTerm(term)));
  return parts.reduce(addSizes, fixedSize(size.constant));
}

export function valueOfSize(size: Size, values = NO_VALUES): number {
  let sum = size.constant;
  for (const term of size.terms) {
    const known = term.link ?? (term.kind === "named" ? term.definition : undefined);
    sum += known ? valueOfSize(known, values) : (values.get(term) ?? DEFAULT_WIDTH);
  }
  return sum;
}

/** The size's value, if it depends on no variable or index. */
export function knownValue(size: Size): number | undefined {
  return settled(size).terms.every(({ kind }) => kind === "named") ? valueOfSize(size) : undefined;
}

/** What remains of two sizes once all that they have in common is taken from both. */
export function cancel(left: Size, right: Size): [Size, Size] {
  const [first, second] = [settled(left), settled(right)];
  const secondTerms = [...second.terms];
  const firstTerms = first.terms.filter((term) => {
    const index = secondTerms.indexOf(term);
    if (index !== -1) secondTerms.splice(index, 1);
    return index === -1;
  });
  const common = Math.min(first.constant, second.constant);
  return [
    { constant: first.constant - common, terms: firstTerms },
    { constant: second.constant - common, terms: secondTerms },
  ];
}

export function isZero(size: Size): boolean {
  return size.constant === 0 && size.terms.length === 0;
}

/** Makes two sizes equal by linking a variable, and tells whether that can be done. */
export function unifySizes(left: Size, right: Size): boolean {
  const [first, second] = cancel(left, right);
  if (isZero(first) && isZero(second)) return true;
  for (const kind of ["variable", "shared"]) {
    for (const [side, other] of [
      [first, second],
      [second, first],
    ] as const) {
      const [only] = side.terms;
      if (only?.kind !== kind || side.terms.length > 1 || side.constant > 0) continue;
      only.link = other;
      return true;
    }
  }
  return false;
}

export function describeSize(size: Size): string {
  const { constant, terms } = settled(size);
  const names = terms.map(({ name }) => name);
  return (constant > 0 || names.length === 0 ? [...names, constant] : names).join(" + ");
}
