import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import { plural } from "../../base/plural.js";
import type { EventDefinition } from "../program.js";
import type { Name, Parameter } from "../syntax/ast.js";
import type { Type } from "../types.js";
import type { Context } from "./context.js";
import type { Signature } from "./scope.js";
import { expectType } from "./unify.js";

/** Holds the parameters of a handler or a pattern against those of its event, as `view` shows them. */
export function matchEvent(
  context: Context,
  name: Name,
  parameters: readonly Parameter[],
  view: (signature: Signature) => Signature = (signature) => signature,
): { event: EventDefinition; types: Type[] } {
  const binding = context.scope.find("name", name);
  if (binding.kind !== "callable" || binding.callee.kind !== "event") {
    return refuse(name.at, `'${name.text}' is no event`);
  }
  const declared = view(binding.signature).parameters;
  if (declared.length !== parameters.length) {
    refuse(
      name.at,
      `event '${name.text}' has ${plural(declared.length, "parameter")}, not ${parameters.length}`,
    );
  }
  const types = context.typesOf(parameters);
  for (const [
    index,
    {
      name: { at, text },
    },
  ] of parameters.entries()) {
    expectType({ at, type: present(types[index]) }, present(declared[index]), `as in the event, '${text}'`);
  }
  return { event: binding.callee.event, types };
}
