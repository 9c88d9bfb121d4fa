import { refuse } from "../../../base/diagnostics.js";
import { plural } from "../../../base/plural.js";
import type { Span } from "../../../base/source.js";
import { didYouMean } from "../../../base/suggest.js";
import type * as ast from "../syntax/ast.js";
import type { Parameter, Signature } from "./checked.js";
import { refuseDuplicate, type NamedType } from "./scope.js";

type Callable = Pick<Signature, "name" | "parameters" | "span">;

/** How a package, a parser or a control is instantiated. */
export function constructorOf(name: string, { type, span }: NamedType): Callable {
  const declaration = type.kind === "object" ? type.declaration : undefined;
  if (declaration?.kind === "package") return { name, parameters: declaration.parameters, span };
  const hasBody = declaration?.kind === "parser" || declaration?.kind === "control";
  return { name, parameters: hasBody ? declaration.constructorParameters : [], span };
}

function mayBeOmitted(parameter: Parameter): boolean {
  return parameter.optional || parameter.defaultValue !== undefined;
}

function accepts({ parameters }: Callable, args: readonly ast.Argument[]): boolean {
  const given = args.map(({ name }, index) =>
    name ? parameters.find((parameter) => parameter.name === name.text) : parameters[index],
  );
  if (given.includes(undefined)) return false;
  return parameters.every((parameter) => given.includes(parameter) || mayBeOmitted(parameter));
}

/** Overloads are told apart by the number and the names of the arguments, never by their types. */
export function chooseOverload<T extends Callable>(
  overloads: readonly T[],
  args: readonly ast.Argument[],
  span: Span,
): T {
  const fitting =
    overloads.length === 1 ? overloads : overloads.filter((overload) => accepts(overload, args));
  const [chosen] = fitting;
  if (chosen && fitting.length === 1) return chosen;
  const name = overloads[0]?.name;
  const forms = (chosen ? fitting : overloads).map(
    ({ parameters }) => `${name}(${parameters.map((parameter) => parameter.name).join(", ")})`,
  );
  const cause = chosen ? `this call of '${name}' is ambiguous` : `no '${name}' takes these arguments`;
  return refuse(span, cause, `there are ${forms.join(" and ")}`);
}

/** Refuses an overload that no call could tell from an earlier one. */
export function checkNewOverload(earlier: readonly Callable[], added: Callable): void {
  const twin = earlier.find(
    ({ name, parameters }) =>
      name === added.name &&
      parameters.length === added.parameters.length &&
      parameters.every((parameter) => added.parameters.some((other) => other.name === parameter.name)),
  );
  if (twin) refuseDuplicate(`'${added.name}' with these parameters`, added.span, twin.span);
}

export interface Pairing {
  readonly parameter: Parameter;
  readonly index: number;
  readonly node: ast.Expression;
}

/** Finds each argument's parameter. */
export function pairArguments(
  { name: callee, parameters }: Pick<Signature, "name" | "parameters">,
  args: readonly ast.Argument[],
): Pairing[] {
  const names = parameters.map((parameter) => parameter.name);
  const taken = new Set<number>();
  return args.map(({ name, value, span }, position) => {
    if ((name === undefined) !== (args[0]?.name === undefined)) {
      refuse(span, "either all arguments have names, or none has");
    }
    const index = name ? names.indexOf(name.text) : position;
    const parameter = parameters[index];
    if (parameter === undefined) {
      if (name)
        refuse(name.span, `'${callee}' has no parameter '${name.text}'`, didYouMean(name.text, names));
      refuse(span, `'${callee}' takes ${plural(parameters.length, "argument")}, not ${args.length}`);
    }
    if (taken.has(index)) refuse(span, `the parameter '${parameter.name}' is given two arguments`);
    taken.add(index);
    return { parameter, index, node: value };
  });
}
