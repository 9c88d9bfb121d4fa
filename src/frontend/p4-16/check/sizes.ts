import { componentsOf, representationOf, type Type } from "./types.js";

/** The least or the most bits that a value takes in a packet, if the type can be serialized. */
export function sizeInBits(written: Type, most: boolean): bigint | undefined {
  const type = representationOf(written);
  switch (type.kind) {
    case "bool":
      return 1n;
    case "bits":
      return BigInt(type.width);
    case "varbit":
      return most ? BigInt(type.maxWidth) : 0n;
    case "stack":
    case "struct":
    case "header":
    case "union":
    case "tuple": {
      let total = 0n;
      for (const component of componentsOf(type)) {
        const size = sizeInBits(component, most);
        if (size === undefined) return undefined;
        if (type.kind !== "union") total += size;
        else if (size > total) total = size;
      }
      return type.kind === "stack" ? total * BigInt(type.size) : total;
    }
    default:
      return undefined;
  }
}
