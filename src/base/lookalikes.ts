// Characters that word processors, web pages and input methods put in the place of ASCII.

/** The C1 controls among these are the same marks in Windows-1252. */
const LOOKALIKES: readonly (readonly [RegExp, kind: string, plain: string])[] = [
  [/[\u201c-\u201f\u2033\u00ab\u00bb\x84\x93\x94]/, "a typographic (smart) quote", '"'],
  [/[\u2018-\u201b\u2032\u00b4\x91\x92]/, "a typographic (smart) quote", "'"],
  [/[\u2010-\u2015\u2212\x96\x97]/, "a typographic dash", "-"],
  [/\u2026/, "an ellipsis", "..."],
  [/\u00d7/, "a multiplication sign", "x"],
  [/\u2192/, "an arrow", "->"],
  [/\u21d2/, "an arrow", "=>"],
  [/\u3001/, "a full-width comma", ","],
  [/\u3002/, "a full-width full stop", "."],
  [/\u3010/, "a full-width bracket", "["],
  [/\u3011/, "a full-width bracket", "]"],
];

const STRING_OR_COMMENT = /"[^"]*"|\/\*.*?(?:\*\/|$)|\/\/.*|(?<=\s)#.*/g;
const MOST_SEARCHED = 1000;

function describe(character: string): string | undefined {
  const code = `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
  const known = LOOKALIKES.find(([pattern]) => pattern.test(character));
  if (known !== undefined) return `'${character}' (${code}) is ${known[1]}: type ${known[2]} in its place`;
  if (/[\uff01-\uff5e]/.test(character)) {
    return `'${character}' (${code}) is a full-width character: type ${character.normalize("NFKC")} in its place`;
  }
  if (/[\p{Z}\p{Cf}\p{Cc}]/u.test(character)) {
    return `the line holds an invisible character (${code}): delete it, or type a space in its place`;
  }
  return undefined;
}

/** A hint about the first such character in `line` from `start` on, outside strings and comments. */
export function lookalikeHint(line: string, start: number): string | undefined {
  if (line.includes("\x1b[")) return "the line holds a terminal's colour codes: delete them";
  const from = Math.max(0, start - MOST_SEARCHED);
  const code = line
    .slice(from, start + MOST_SEARCHED)
    .replace(STRING_OR_COMMENT, (text) => " ".repeat(text.length));
  for (const [character] of code.slice(start - from).matchAll(/\P{ASCII}/gu)) {
    const hint = describe(character);
    if (hint !== undefined) return hint;
  }
  // A Cyrillic letter in a Latin word shows in nothing but its code.
  const [, foreign] = /(?:\w|(?=.\w))([\u0370-\u04ff])/.exec(code.slice(start - from)) ?? [];
  return foreign && `'${foreign}' is a Greek or Cyrillic letter, not a Latin one`;
}
