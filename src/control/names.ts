import { Refusal } from "../base/diagnostics.js";
import { didYouMean } from "../base/suggest.js";

const MOST_LISTED = 8;

export function listNames(names: readonly string[]): string {
  const listed = names.slice(0, MOST_LISTED).map((name) => `'${name}'`);
  if (names.length > MOST_LISTED) listed.push(`and ${names.length - MOST_LISTED} more`);
  return listed.join(", ");
}

/** Picks out the full names that a written name may stand for. */
export type NameRule = (written: string, names: readonly string[]) => readonly string[];

/** The full name, else the names that end in the text after a dot. */
export const byDottedSuffix: NameRule = (written, names) => {
  const bare = written.replace(/^\./, "");
  return names.includes(bare) ? [bare] : names.filter((name) => name.endsWith(`.${bare}`));
};

/** As `byDottedSuffix`, and failing that, the names that end in the text at all: STF's rule. */
export const byAnySuffix: NameRule = (written, names) => {
  const dotted = byDottedSuffix(written, names);
  return dotted.length > 0 || written === "" ? dotted : names.filter((name) => name.endsWith(written));
};

/** The objects of one kind that one owner has, found by the names that people write. */
export class NameIndex<Item extends { readonly name: string }> {
  private readonly found = new Map<NameRule, Map<string, Item>>();

  /** `kind` and `owner` are for messages: "action" and "table 'acl'". */
  constructor(
    readonly items: readonly Item[],
    private readonly kind: string,
    private readonly owner = "the program",
  ) {}

  find(written: string, rule: NameRule = byDottedSuffix): Item {
    let known = this.found.get(rule);
    if (known === undefined) this.found.set(rule, (known = new Map<string, Item>()));
    let item = known.get(written);
    if (item === undefined) known.set(written, (item = this.search(written, rule)));
    return item;
  }

  private search(written: string, rule: NameRule): Item {
    const names = [...new Set(this.items.map(({ name }) => name))];
    const candidates = rule(written, names);
    if (candidates.length > 1) {
      throw new Refusal(
        `the ${this.kind} name '${written}' is ambiguous`,
        `it fits ${listNames(candidates)}`,
      );
    }
    const item = this.items.find(({ name }) => name === candidates[0]);
    if (item !== undefined) return item;
    const choices = names.length > 0 ? `it has ${listNames(names)}` : "it has none at all";
    throw new Refusal(
      `${this.owner} has no ${this.kind} '${written}'`,
      didYouMean(written, names) ?? choices,
    );
  }
}
