import { existsSync } from "node:fs";
import { refuse } from "../../base/diagnostics.js";
import { readJson, type JsonNode } from "../spec/json-node.js";
import { decodeNested } from "../spec/decode.js";
import type { Name } from "../syntax/ast.js";
import { LARGEST_SIZE } from "../syntax/parse-type.js";
import type { Type } from "../types.js";
import type { Value } from "../values.js";

/** The values of a program's symbolics, from its `.symb` file. */
export class Symbolics {
  private root: JsonNode | undefined;

  constructor(private readonly file: string) {}

  size(name: Name): number {
    return this.find("sizes", name).between(0, LARGEST_SIZE);
  }

  value(name: Name, type: Type): Value {
    return decodeNested(this.find("symbolics", name), type);
  }

  private find(section: string, { text, at }: Name): JsonNode {
    if (existsSync(this.file)) this.root ??= readJson(this.file);
    const found = this.root?.optional(section)?.optional(text);
    return found ?? refuse(at, `'${text}' has no value`, `give it under "${section}" in ${this.file}`);
  }
}
