import type { Macro } from "./macro.js";
import { Scanner } from "./scanner.js";
import { makeToken, spell, type Token } from "./token.js";

/** One use of a macro. */
export interface MacroUse {
  readonly macro: Macro;
  readonly at: Token;
  readonly args: readonly (readonly Token[])[];
  /** An argument with its own macros expanded. */
  expanded(index: number): readonly Token[];
}

export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

/** Two tokens that do not make one stay two, as p4c has it. */
function paste(left: Token, right: Token, at: Token): Token[] {
  const text = left.text + right.text;
  const opensComment = left.text === "/" && /^[/*]/.test(right.text);
  const [joined, more] = opensComment ? [] : new Scanner({ path: "", text }).restOfLine();
  if (joined === undefined || more !== undefined) return [left, right];
  return [makeToken(joined.kind, text, at, left.spaceBefore, false)];
}

function closingBracket(body: readonly Token[], open: number): number {
  let depth = 0;
  for (let index = open; index < body.length; index++) {
    if (body[index]?.text === "(") depth++;
    if (body[index]?.text === ")" && --depth === 0) return index;
  }
  return body.length;
}

/** A macro's body with the arguments put in, and `#` and `##` done. `spend` is told how much it grows. */
export function substitute(use: MacroUse, spend: (size: number) => void, body = use.macro.body): Token[] {
  const { macro, at, args } = use;
  const parameterOf = (token?: Token): number => macro.parameters?.indexOf(token?.text ?? "") ?? -1;
  const restIndex = macro.isVariadic ? args.length - 1 : undefined;
  const result: Token[] = [];
  let previousWasEmpty = true;

  for (let index = 0; index < body.length; index++) {
    const pastes = body[index]?.text === "##";
    if (pastes) index++;
    const token = body[index];
    if (token === undefined) break;
    const parameter = parameterOf(token);
    const following = body[index + 1];

    let piece: readonly Token[];
    if (token.text === "#" && parameterOf(following) !== -1) {
      piece = [makeToken("string", quote(spell(args[parameterOf(following)] ?? [])), at, false, false)];
      index++;
    } else if (token.text === "__VA_OPT__" && restIndex !== undefined && following?.text === "(") {
      const close = closingBracket(body, index + 1);
      piece = use.expanded(restIndex).length > 0 ? substitute(use, spend, body.slice(index + 2, close)) : [];
      index = close;
    } else if (parameter === -1) {
      piece = [makeToken(token.kind, token.text, at, token.spaceBefore, false)];
    } else {
      piece = pastes || following?.text === "##" ? (args[parameter] ?? []) : use.expanded(parameter);
    }
    spend(piece.length);

    const [first] = piece;
    const left = pastes && !previousWasEmpty ? result.at(-1) : undefined;
    // In `, ## __VA_ARGS__`, the comma goes away when there are no more arguments.
    const isOptionalComma = left?.text === "," && parameter === restIndex;
    if (first === undefined) {
      if (isOptionalComma) result.pop();
      previousWasEmpty = !pastes || previousWasEmpty;
      continue;
    }
    // Long tokens count too, or pasting and quoting could double a text without end.
    spend((first.text.length + (left?.text.length ?? 0)) >> 4);
    if (left !== undefined && !isOptionalComma) result.splice(-1, 1, ...paste(left, first, at));
    else result.push({ ...first, spaceBefore: token.spaceBefore });
    for (const rest of piece.slice(1)) result.push(rest);
    previousWasEmpty = false;
  }
  return result;
}
