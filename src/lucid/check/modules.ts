import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import { plural } from "../../base/plural.js";
import type { Expr } from "../program.js";
import { sizeOfTerm } from "../sizes.js";
import type { Declaration, InterfaceEntry, OfKind, TypeSyntax } from "../syntax/ast.js";
import { BOOL, isGlobal, shapeOf, type Type } from "../types.js";
import { Context, type ProgramState } from "./context.js";
import { declareAll, type Surroundings } from "./declarations.js";
import { checkAs } from "./expressions.js";
import { instantiate, Scope, type Binding, type Namespace, type TypeDefinition } from "./scope.js";
import { expectType, Instance } from "./unify.js";

/** Makes the view of a module that its interface allows. */
class Sealing {
  readonly outside: Scope;

  constructor(
    private readonly program: ProgramState,
    private readonly inside: Scope,
    private readonly module: string,
    parent = inside,
  ) {
    this.outside = new Scope(parent);
  }

  add(entry: InterfaceEntry): void {
    const { inside, outside, module } = this;
    const { name } = entry;
    if (entry.kind === "size") {
      outside.own.size.set(name.text, inside.member("size", name, module));
    } else if (entry.kind === "type") {
      outside.own.type.set(name.text, this.type(entry));
    } else if (entry.kind === "module") {
      const inner = inside.member("module", name, module);
      const sealing = new Sealing(this.program, inner, `${module}.${name.text}`, outside);
      for (const each of entry.entries) sealing.add(each);
      outside.own.module.set(name.text, sealing.outside);
    } else {
      outside.own.name.set(name.text, this.binding(entry));
    }
  }

  private type(entry: OfKind<InterfaceEntry, "type">): TypeDefinition {
    const { at, text } = entry.name;
    const definition = this.inside.member("type", entry.name, this.module);
    const { parameters, type } = definition;
    if (parameters.length !== entry.sizes.length) {
      refuse(at, `in the module, '${text}' takes ${plural(parameters.length, "size")}`);
    }
    if (entry.definition !== undefined) {
      const written = Context.of(this.program, this.inside, "const").type(entry.definition);
      expectType({ at, type: written }, new Instance().type(type), `as in the module, '${text}'`);
      return definition;
    }
    if (isGlobal(type) && !entry.global) refuse(at, `'${text}' holds globals`, "write 'global type'");
    const hidden = {
      ...shapeOf("hidden", [type], parameters.map(sizeOfTerm)),
      name: `${this.module}.${text}`,
    };
    return { parameters, type: hidden };
  }

  /** Each type is read twice, with the same variables: as the module knows it, and as its users do. */
  private binding(entry: OfKind<InterfaceEntry, "constant" | "function" | "constructor" | "event">): Binding {
    const { at, text } = entry.name;
    const binding = this.inside.member("name", entry.name, this.module);
    const within = Context.of(this.program, this.inside, "const");
    const without = within.nested(this.outside);
    const agree = (written: Type, actual: Type, what: string) =>
      expectType({ at, type: written }, actual, `as in the module, ${what}`);

    if (entry.kind === "constant") {
      if (binding.kind === "callable") refuse(at, `in the module, '${text}' is no constant`);
      const polymorphic = binding.kind === "routine";
      agree(
        within.type(entry.type),
        polymorphic ? new Instance().type(binding.type) : binding.type,
        `'${text}'`,
      );
      return polymorphic ? binding : { ...binding, type: without.type(entry.type) };
    }
    if (binding.kind !== "callable") refuse(at, `in the module, '${text}' is no ${entry.kind}`);
    const actual = instantiate(binding.signature);
    if (actual.parameters.length !== entry.parameters.length) {
      refuse(at, `in the module, '${text}' has ${plural(actual.parameters.length, "parameter")}`);
    }
    const seen = (written: TypeSyntax, type: Type, what: string): Type => {
      agree(within.type(written), type, what);
      return without.type(written);
    };
    const parameters = entry.parameters.map(({ name, type }, index) =>
      seen(type, present(actual.parameters[index]), `parameter '${name.text}'`),
    );
    const result = seen(entry.result, actual.result, "the result");
    return { ...binding, signature: { parameters, result, sizes: actual.sizes } };
  }
}

export function declareModule(place: Surroundings, syntax: OfKind<Declaration, "module">): void {
  const { program, scope } = place;
  const modules = [...place.modules, syntax.name.text];
  const inside = new Scope(scope);
  declareAll({ program, scope: inside, modules }, syntax.declarations);
  const sealing = new Sealing(program, inside, modules.join("."));
  for (const entry of syntax.entries ?? []) sealing.add(entry);
  scope.own.module.set(syntax.name.text, syntax.entries ? sealing.outside : inside);
}

function knownTruth(condition: Expr): boolean | undefined {
  if (condition.kind === "top") return condition.top.value && knownTruth(condition.top.value);
  return condition.kind === "value" && condition.value.kind === "bool" ? condition.value.value : undefined;
}

function membersOf(module: Scope): string[] {
  const spaces = Object.keys(module.own) as Namespace[];
  return spaces.flatMap((space) => [...module.own[space].keys()].map((name) => `${space} '${name}'`));
}

export function declareAlias({ program, scope }: Surroundings, syntax: OfKind<Declaration, "alias">): void {
  const condition = checkAs(Context.of(program, scope, "const"), syntax.condition, BOOL, "the condition");
  const truth = knownTruth(condition) ?? refuse(condition.at, "this must be a symbolic or constant boolean");
  const [then, otherwise] = [scope.find("module", syntax.then), scope.find("module", syntax.otherwise)];
  const [first, second] = [membersOf(then), membersOf(otherwise)];
  const odd = [...first, ...second].find((member) => first.includes(member) !== second.includes(member));
  if (odd) refuse(syntax.name.at, `the two modules must have one interface, but only one has the ${odd}`);
  scope.own.module.set(syntax.name.text, truth ? then : otherwise);
}
