import { parse, type ValueNode } from "@humanwhocodes/momoa";
import { refuse } from "./diagnostics.js";
import type { SourceFile, Span } from "./source.js";

export type Key = string | number;

interface SyntaxFault extends Error {
  readonly line?: number;
  readonly column?: number;
}

/** Only the slower parser knows where a fault lies. */
function refuseSyntax(source: SourceFile): never {
  try {
    parse(source.text);
  } catch (error) {
    const { line, column, message } = error as SyntaxFault;
    if (line === undefined || column === undefined) throw error;
    const cause = message.replace(/\.? \(\d+:\d+\)$/, "").replace(/^U/, "u");
    refuse({ source, line, column, length: 1 }, `this is not valid JSON: ${cause}`);
  }
  return refuse(source.path, "this is not valid JSON");
}

export function parseJson(source: SourceFile): unknown {
  try {
    return JSON.parse(source.text);
  } catch {
    return refuseSyntax(source);
  }
}

function childOf(node: ValueNode, key: Key): ValueNode | undefined {
  if (node.type === "Array") return node.elements[Number(key)]?.value;
  if (node.type !== "Object") return undefined;
  return node.members.findLast(({ name }) => name.type === "String" && name.value === key)?.value;
}

/** Finds where the parts of a JSON value stand in its text. That takes time, so it waits until someone asks. */
export class JsonPositions {
  private nodes: Map<unknown, ValueNode> | undefined;

  constructor(
    readonly source: SourceFile,
    private readonly root: unknown,
  ) {}

  /** The place in the JSON text of an object or array, or of what lies along `path` inside it. */
  inJson(value: unknown, ...path: readonly Key[]): Span {
    if (this.nodes === undefined) this.index(this.root, parse(this.source.text).body);
    let node = this.nodes?.get(value) ?? this.nodes?.get(this.root);
    for (const key of path) node = (node && childOf(node, key)) ?? node;
    if (node === undefined) return { source: this.source, line: 1, column: 1, length: 1 };
    const { start, end } = node.loc;
    const length = start.line === end.line ? end.column - start.column : 1;
    return { source: this.source, line: start.line, column: start.column, length };
  }

  private index(value: unknown, node: ValueNode | undefined): void {
    this.nodes ??= new Map();
    if (typeof value !== "object" || value === null || node === undefined) return;
    this.nodes.set(value, node);
    for (const [key, part] of Object.entries(value)) this.index(part, childOf(node, key));
  }
}
