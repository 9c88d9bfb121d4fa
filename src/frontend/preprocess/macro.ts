import { refuse } from "../../base/diagnostics.js";
import { describeToken, endAfter, type Token } from "./token.js";

export interface Macro {
  readonly name: Token;
  /** Absent for a macro that takes no brackets. */
  readonly parameters?: readonly string[];
  /** Whether the last parameter takes all remaining arguments. */
  readonly isVariadic: boolean;
  readonly body: readonly Token[];
}

/** Reads what follows `#define`. */
export function parseMacro(directive: Token, tokens: readonly Token[]): Macro {
  const end = endAfter(tokens.at(-1) ?? directive);
  let index = 0;
  const take = (): Token => tokens[index++] ?? end;

  const name = take();
  if (name.kind !== "word") refuse(name, `expected a macro's name, but found ${describeToken(name)}`);
  if (name.text === "defined") refuse(name, "'defined' cannot be a macro's name");
  if (tokens[1]?.text !== "(" || tokens[1].spaceBefore) {
    return { name, isVariadic: false, body: checkedBody(tokens.slice(1)) };
  }

  const parameters: string[] = [];
  let isVariadic = false;
  let separator = take();
  if (tokens[index]?.text === ")") separator = take();
  while (separator.text !== ")") {
    const parameter = take();
    isVariadic = parameter.text === "...";
    if (!isVariadic && parameter.kind !== "word") {
      refuse(parameter, `expected a parameter's name, but found ${describeToken(parameter)}`);
    }
    if (parameters.includes(parameter.text)) {
      refuse(parameter, `macro '${name.text}' has two parameters named '${parameter.text}'`);
    }
    parameters.push(isVariadic ? "__VA_ARGS__" : parameter.text);
    separator = take();
    if (separator.text === "..." && !isVariadic) {
      isVariadic = true;
      separator = take();
    }
    if (separator.text !== ")" && (isVariadic || separator.text !== ",")) {
      refuse(separator, `expected ')' after the macro's parameters, but found ${describeToken(separator)}`);
    }
  }
  return { name, parameters, isVariadic, body: checkedBody(tokens.slice(index)) };
}

function checkedBody(body: readonly Token[]): readonly Token[] {
  for (const edge of [body[0], body.at(-1)]) {
    if (edge?.text === "##") refuse(edge, "'##' needs something on both sides");
  }
  return body;
}

export function isSameMacro(first: Macro, second: Macro): boolean {
  return (
    first.parameters?.join() === second.parameters?.join() &&
    first.body.length === second.body.length &&
    first.body.every((token, index) => token.text === second.body[index]?.text)
  );
}
