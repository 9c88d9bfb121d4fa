import type { NameRule } from "../control/names.js";

const VALID = "$valid$";

/** One spelling for `tag$0` and `tag[0]`, and for `h.isValid()` and `h.$valid$`. */
function normalize(name: string): string {
  return name.replace(/\$(\d+)/g, "[$1]").replace(/\bisValid\(\)/g, () => VALID);
}

/** How `add` finds a key. The tests are tried in p4c's order, and the first that any key passes decides. */
export const byKeyName: NameRule = (written, names) => {
  if (names.includes(written)) return [written];
  const key = normalize(written);
  const validity = key.replace(/(?<=^|\.)valid$/, () => VALID);
  const tests: ((name: string) => boolean)[] = [
    (name) => name === key,
    (name) => name === `${key}$`,
    (name) => name === `${key}.${VALID}`,
    (name) => key !== "valid" && name === validity,
    (name) => name.endsWith(`.${key}`) || name.endsWith(`.${key}$`),
    (name) => name === validity || name.endsWith(`.${validity}`),
    (name) => name.endsWith(`.${key}.${VALID}`),
  ];
  for (const test of tests) {
    const found = names.filter((name) => test(normalize(name)));
    if (found.length > 0) return found;
  }
  return [];
};
