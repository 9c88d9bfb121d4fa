import { parse, type ValueNode } from "@humanwhocodes/momoa";
import { refuse } from "./diagnostics.js";
import { MORE_MEMORY, wouldFillHeap } from "./memory.js";
import type { SourceFile, Span } from "./source.js";

export type Key = string | number;

interface SyntaxFault extends Error {
  readonly line?: number;
  readonly column?: number;
  readonly offset?: number;
}

/** About how many bytes each parser needs for one value. */
const BYTES_PER_VALUE = 64;
const BYTES_PER_NODE = 900;
const SURELY_FITS = 200_000;

function fitsInMemory(text: string, bytesEach: number): boolean {
  if (text.length < SURELY_FITS) return true;
  let values = 0;
  for (const mark of ",{[") {
    for (let at = text.indexOf(mark); at !== -1; at = text.indexOf(mark, at + 1)) values++;
  }
  return !wouldFillHeap(values * bytesEach);
}

function refuseDepth(error: unknown, source: SourceFile): void {
  if (error instanceof RangeError) refuse(source.path, "the JSON is nested too deeply");
}

const TOKENS: Readonly<Record<string, string>> = {
  LBrace: "'{'",
  RBrace: "'}'",
  LBracket: "'['",
  RBracket: "']'",
  Colon: "':'",
  Comma: "','",
};

/** The parser's message in the user's terms. */
function causeOf(message: string): string {
  return message
    .replace(/( found)?\.? \(\d+:\d+\)$/, "")
    .replace(/^U/, "u")
    .replace(/token (\w+)/, (_, name: string) => TOKENS[name] ?? name.toLowerCase());
}

/** The habits from other languages that JSON does not allow. */
function hintAt(text: string, offset: number): string | undefined {
  const rest = text.slice(offset, offset + 3);
  if (/^[}\]]/.test(rest) && text.slice(0, offset).trimEnd().endsWith(","))
    return "remove the comma before it";
  if (/^(?:\/[/*]|#)/.test(rest)) return "JSON has no comments";
  if (rest.startsWith("'")) return "JSON's strings are in double quotes";
  return undefined;
}

/** Only the slower parser knows where a fault lies. */
function refuseSyntax(source: SourceFile): never {
  if (source.text.trim() === "") refuse(source.path, "this is not valid JSON: the file is empty");
  try {
    if (fitsInMemory(source.text, BYTES_PER_NODE)) parse(source.text);
  } catch (error) {
    refuseDepth(error, source);
    const { line, column, offset = 0, message } = error as SyntaxFault;
    if (line === undefined || column === undefined) throw error;
    const cause = `this is not valid JSON: ${causeOf(message)}`;
    refuse({ source, line, column, length: 1 }, cause, hintAt(source.text, offset));
  }
  return refuse(source.path, "this is not valid JSON");
}

/** Refuses a text whose value would not fit in the memory this many times. */
export function needMemoryForJson(source: SourceFile, copies = 1): void {
  if (!fitsInMemory(source.text, BYTES_PER_VALUE * copies)) {
    refuse(source.path, "the JSON is too large for the memory", MORE_MEMORY);
  }
}

export function parseJson(source: SourceFile): unknown {
  needMemoryForJson(source);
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
    if (this.nodes === undefined) this.indexAll();
    let node = this.nodes?.get(value) ?? this.nodes?.get(this.root);
    for (const key of path) node = (node && childOf(node, key)) ?? node;
    if (node === undefined) return { source: this.source, line: 1, column: 1, length: 1 };
    const { start, end } = node.loc;
    const length = start.line === end.line ? end.column - start.column : 1;
    return { source: this.source, line: start.line, column: start.column, length };
  }

  /** Without the memory for it, every place is the start of the file. */
  private indexAll(): void {
    this.nodes = new Map();
    try {
      if (fitsInMemory(this.source.text, BYTES_PER_NODE)) this.index(this.root, parse(this.source.text).body);
    } catch (error) {
      refuseDepth(error, this.source);
      throw error;
    }
  }

  private index(value: unknown, node: ValueNode | undefined): void {
    if (typeof value !== "object" || value === null || node === undefined) return;
    this.nodes?.set(value, node);
    const parts = value as Record<Key, unknown>;
    if (node.type === "Array") node.elements.forEach((element, at) => this.index(parts[at], element.value));
    if (node.type !== "Object") return;
    // Of two members of one name, the later one counts, and comes last here.
    for (const member of node.members) {
      if (member.name.type === "String") this.index(parts[member.name.value], member.value);
    }
  }
}
