import { parse, type ValueNode } from "@humanwhocodes/momoa";
import { refuse } from "../../base/diagnostics.js";
import type { SourceFile, Span } from "../../base/source.js";
import { labelsIn, type PathOf } from "./source-paths.js";

export type Key = string | number;

/** Something that p4c has marked with its place in the P4 program. */
export interface Sourced {
  readonly source_info?: {
    readonly filename?: string | null;
    readonly line?: number | null;
    readonly column?: number | null;
    readonly source_fragment?: string | null;
  } | null;
}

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
export class Positions {
  private nodes: Map<unknown, ValueNode> | undefined;
  private readonly p4Files = new Map<string, SourceFile>();

  constructor(
    readonly source: SourceFile,
    private readonly root: unknown,
    private readonly pathOf: PathOf = labelsIn(source.path),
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

  /** The place in the P4 program if it is known, or else the one in the JSON text. */
  spanOf(value: object): Span {
    const { filename, line, column, source_fragment: fragment } = (value as Sourced).source_info ?? {};
    if (!filename || !line) return this.whenAsked(value);
    const source = this.p4Files.get(filename) ?? { path: this.pathOf(filename), text: "" };
    this.p4Files.set(filename, source);
    return { source, line, column: (column ?? 0) + 1, length: fragment?.length ?? 1 };
  }

  private whenAsked(value: object): Span {
    let found: Span | undefined;
    const find = () => (found ??= this.inJson(value));
    return {
      source: this.source,
      get line() {
        return find().line;
      },
      get column() {
        return find().column;
      },
      get length() {
        return find().length;
      },
    };
  }

  private index(value: unknown, node: ValueNode | undefined): void {
    this.nodes ??= new Map();
    if (typeof value !== "object" || value === null || node === undefined) return;
    this.nodes.set(value, node);
    for (const [key, part] of Object.entries(value)) this.index(part, childOf(node, key));
  }
}
