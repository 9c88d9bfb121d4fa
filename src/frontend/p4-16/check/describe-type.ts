import type { Type } from "./types.js";

function withArguments(name: string, typeArguments: readonly Type[]): string {
  return typeArguments.length === 0 ? name : `${name}<${typeArguments.map(describeType).join(", ")}>`;
}

/** A type as the user would write it. */
export function describeType(type: Type): string {
  switch (type.kind) {
    case "bits":
      return `${type.signed ? "int" : "bit"}<${type.width}>`;
    case "varbit":
      return `varbit<${type.maxWidth}>`;
    case "matchKind":
      return "match_kind";
    case "enum":
    case "newType":
    case "variable":
      return type.name;
    case "struct":
    case "header":
    case "union":
    case "object":
      return withArguments(type.declaration.name, type.typeArguments);
    case "stack":
      return `${describeType(type.element)}[${type.size}]`;
    case "tuple":
      return `tuple<${type.elements.map(describeType).join(", ")}>`;
    case "list":
    case "set":
      return withArguments(type.kind, [type.element]);
    case "table":
      return `table ${type.table.name}`;
    case "tableResult":
      return `apply_result(${type.table.name})`;
    case "actionRun":
      return `action_list(${type.table.name})`;
    case "any":
    case "unknown":
      return "_";
    default:
      return type.kind;
  }
}
