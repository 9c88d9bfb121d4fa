import { isUntyped } from "./conversions.js";
import type { Substitution } from "./substitution.js";
import { applyParametersOf, comparesByParameters, sameType } from "./type-equality.js";
import { isRecordLiteral, mentions } from "./type-rules.js";
import { componentsOf, isRecord, type Type, type TypeVariable } from "./types.js";

/** How little a type says: a variable takes the type that says most. */
function vagueness(type: Type): number {
  if (mentions(type, (part) => part.kind === "int" || part.kind === "any")) return 2;
  return isUntyped(type) ? 1 : 0;
}

/** Finds type arguments. It only proposes: converting the arguments afterwards finds any conflict. */
export class Inference {
  private readonly found = new Map<TypeVariable, Type>();

  constructor(private readonly variables: readonly TypeVariable[]) {}

  get solution(): Substitution {
    return this.found;
  }

  /** Learns from a value of type `actual` standing where `declared` is asked for. */
  observe(declared: Type, actual: Type | undefined): void {
    if (actual === undefined || actual.kind === "any") return;
    if (declared.kind === "variable") {
      if (this.variables.includes(declared)) this.propose(declared, actual);
    } else if (actual.kind === "tuple") {
      const slots = componentsOf(declared);
      const isUniform = declared.kind === "list" || declared.kind === "stack";
      actual.elements.forEach((element, index) =>
        this.observe(slots[isUniform ? 0 : index] ?? element, element),
      );
    } else if (isRecord(declared) && isRecord(actual) && isRecordLiteral(actual)) {
      for (const { name, type } of declared.fields) {
        this.observe(type, actual.fields.find((field) => field.name === name)?.type);
      }
    } else if (
      declared.kind === "object" &&
      actual.kind === "object" &&
      comparesByParameters(declared, actual)
    ) {
      const parameters = applyParametersOf(actual);
      applyParametersOf(declared).forEach(({ type }, index) => this.observe(type, parameters[index]?.type));
    } else if ("typeArguments" in declared && "typeArguments" in actual) {
      declared.typeArguments.forEach((type, index) => this.observe(type, actual.typeArguments[index]));
    } else if ("element" in declared && "element" in actual) {
      this.observe(declared.element, actual.element);
    }
  }

  private propose(variable: TypeVariable, type: Type): void {
    if (mentions(type, (part) => part.kind === "variable" && this.variables.includes(part))) return;
    const earlier = this.found.get(variable);
    const widensEnum = earlier?.kind === "enum" && earlier.underlying && sameType(earlier.underlying, type);
    if (!earlier || widensEnum || vagueness(type) < vagueness(earlier)) this.found.set(variable, type);
  }
}
