import { refuse } from "../../base/diagnostics.js";
import { plural } from "../../base/plural.js";
import type { Macro } from "./macro.js";
import { quote, substitute } from "./substitute.js";
import { endAfter, makeToken, type Token } from "./token.js";

const MAX_DEPTH = 500;
const MAX_EXPANDED_TOKENS = 2_000_000;

/** `isFinal` marks a macro's name that was met inside that macro's own expansion: it never expands. */
type MarkedToken = Token & { readonly isFinal?: boolean };

/** The macros of one run of the preprocessor, and how much expanding they have caused. */
export class MacroTable {
  readonly macros = new Map<string, Macro>();
  /** The macros whose expansions are being read. */
  readonly active = new Set<Macro>();
  private spent = 0;

  isDefined(name: string): boolean {
    return this.macros.has(name) || name === "__FILE__" || name === "__LINE__";
  }

  spend(tokens: number, at: Token): void {
    this.spent += tokens;
    if (this.spent > MAX_EXPANDED_TOKENS) {
      refuse(at, `macros expand to more than ${MAX_EXPANDED_TOKENS} tokens`);
    }
  }
}

interface Expansion {
  readonly macro: Macro;
  readonly tokens: readonly Token[];
  index: number;
}

/** Gives the tokens of `read` with their macros expanded, by the rules of C. */
export class Expander {
  private readonly expansions: Expansion[] = [];
  private putBack: Token | undefined;

  constructor(
    private readonly table: MacroTable,
    private readonly read: () => Token,
    private readonly depth = 0,
  ) {}

  static over(table: MacroTable, tokens: readonly Token[], after: Token, depth = 0): Expander {
    const end = endAfter(tokens.at(-1) ?? after);
    let index = 0;
    return new Expander(table, () => tokens[index++] ?? end, depth);
  }

  /** All the remaining tokens, without the end. */
  rest(): Token[] {
    const tokens: Token[] = [];
    for (let token = this.next(); token.kind !== "end"; token = this.next()) tokens.push(token);
    return tokens;
  }

  next(): Token {
    const first = this.nextUnexpanded();
    let { spaceBefore, startsLine } = first;
    let token = first;
    while (token.kind === "word" && this.expand(token)) {
      const isEmpty = this.expansions.at(-1)?.tokens.length === 0;
      token = this.nextUnexpanded();
      if (!isEmpty) continue;
      spaceBefore ||= token.spaceBefore;
      startsLine ||= token.startsLine;
    }
    if (token !== first) token = { ...token, spaceBefore, startsLine };
    if (token.text === "__LINE__")
      return makeToken("number", `${token.line}`, token, spaceBefore, startsLine);
    if (token.text !== "__FILE__") return token;
    return makeToken("string", quote(token.source.path), token, spaceBefore, startsLine);
  }

  nextUnexpanded(): MarkedToken {
    let token = this.putBack;
    this.putBack = undefined;
    while (token === undefined) {
      const expansion = this.expansions.at(-1);
      token = expansion === undefined ? this.read() : expansion.tokens[expansion.index++];
      if (token === undefined && expansion !== undefined) {
        this.table.active.delete(expansion.macro);
        this.expansions.pop();
      }
    }
    if (this.table.active.size === 0) return token;
    const macro = this.table.macros.get(token.text);
    return macro !== undefined && this.table.active.has(macro) ? { ...token, isFinal: true } : token;
  }

  /** Starts the expansion of the macro that `at` names, if it does use one. */
  private expand(at: MarkedToken): boolean {
    const { table } = this;
    const macro = table.macros.get(at.text);
    if (macro === undefined || at.isFinal) return false;
    const args = macro.parameters === undefined ? [] : this.readArguments(macro, macro.parameters.length, at);
    if (args === undefined) return false;

    const depth = this.depth + this.expansions.length + 1;
    if (depth > MAX_DEPTH) refuse(at, `macros are nested more than ${MAX_DEPTH} deep`);
    const cache: Token[][] = [];
    const expanded = (index: number): Token[] =>
      (cache[index] ??= Expander.over(table, args[index] ?? [], at, depth).rest());
    table.spend(1, at);
    const tokens = substitute({ macro, at, args, expanded }, (size) => table.spend(size, at));
    table.active.add(macro);
    this.expansions.push({ macro, tokens, index: 0 });
    return true;
  }

  /** Undefined if no bracket follows, for then the name is only a name. */
  private readArguments(macro: Macro, count: number, at: Token): Token[][] | undefined {
    const open = this.nextUnexpanded();
    if (open.text !== "(") {
      this.putBack = open;
      return undefined;
    }
    let argument: Token[] = [];
    const args = [argument];
    let nesting = 0;
    for (
      let token = this.nextUnexpanded();
      token.text !== ")" || nesting > 0;
      token = this.nextUnexpanded()
    ) {
      if (token.kind === "end") refuse(at, `the arguments of macro '${at.text}' have no closing ')'`);
      if (token.text === "(") nesting++;
      if (token.text === ")") nesting--;
      this.table.spend(1, at);
      if (token.text === "," && nesting === 0 && !(macro.isVariadic && args.length === count)) {
        argument = [];
        args.push(argument);
      } else {
        argument.push(token.startsLine ? { ...token, startsLine: false } : token);
      }
    }
    if (count === 0 && args.length === 1 && argument.length === 0) return [];
    if (macro.isVariadic && args.length === count - 1) args.push([]);
    if (args.length !== count) {
      const wanted = macro.isVariadic ? count - 1 : count;
      const amount = `${macro.isVariadic ? "at least " : ""}${plural(wanted, "argument")}`;
      refuse(at, `macro '${at.text}' takes ${amount}, but is given ${args.length}`);
    }
    return args;
  }
}
