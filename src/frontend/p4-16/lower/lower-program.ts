import type * as ir from "../../../ir/program.js";
import type { CheckedProgram, Instance } from "../check/checked.js";
import { resolveExternSettings } from "./extern-settings.js";
import { constructExtern, declareInstance, isPacket, PACKET } from "./instantiate.js";
import { declareAction, procedureOf } from "./lower-blocks.js";
import type { BoundArgument, BoundArguments } from "./lower-calls.js";
import { namedAs } from "./names.js";
import { Lowering, Scope, type BlockInstance, type PackagePart } from "./scope.js";

/** The objects that the architecture hands to one of its blocks, and the defaults for what it does not hand over. */
function architectureArguments({ declaration, scope }: BlockInstance, argumentCount: number): BoundArguments {
  const bound = new Map<number, BoundArgument>();
  for (const [index, parameter] of declaration.parameters.entries()) {
    const type = scope.resolve(parameter.type);
    if (type.kind === "object") {
      const object = isPacket(type)
        ? PACKET
        : constructExtern(scope, type, [], namedAs(scope.path, parameter), true);
      bound.set(index, { object });
    } else if (index >= argumentCount && parameter.defaultValue) {
      bound.set(index, { value: scope.specialize(parameter.defaultValue) });
    }
  }
  return bound;
}

function blocksOf({ object, argumentCount }: PackagePart, name: string): [string, ir.Routine | ir.Parser][] {
  if (object.kind === "block")
    return [[name, procedureOf(object, architectureArguments(object, argumentCount))]];
  if (object.kind !== "package") return [];
  return [...object.parts].flatMap(([part, inner]) =>
    blocksOf(inner, name === "" ? part : `${name}.${part}`),
  );
}

/** Instantiates `main` and all that it holds. Throws an InputError for what shows only once that is done. */
export function lowerProgram(program: CheckedProgram, main: Instance): ir.Program {
  const lowering = new Lowering(program.errors);
  const scope = new Scope(lowering);
  for (const declaration of program.globals) {
    if (declaration.kind === "action") declareAction(scope, declaration);
    else declareInstance(scope, declaration);
  }
  const blocks = new Map(blocksOf({ object: scope.objects.get(main, main.span), argumentCount: 0 }, ""));
  resolveExternSettings([...blocks.values()]);
  lowering.makeUnused();

  const { tables, actions, externs, valueSets } = lowering;
  for (const names of [tables, actions, externs, valueSets]) names.settle();
  return {
    packageName: main.type.declaration.name,
    blocks,
    tables: tables.items,
    externs: externs.items,
    valueSets: valueSets.items,
    errors: program.errors,
    controllerHeaders: program.controllerHeaders.map((type) => lowering.types.lower(type, main.span)),
    annotations: main.annotations,
    span: main.span,
  };
}
