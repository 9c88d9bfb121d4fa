import type { BlockKind, PagePacket, PageSummary, PageTest } from "../page-data.js";
import type { SourceText } from "../sources.js";

function blocks(kind: BlockKind): Element[] {
  return [...document.querySelectorAll(`script[data-kind="${kind}"]`)];
}

function read<Value>(block: Element | undefined): Value {
  return JSON.parse(block?.textContent ?? "null") as Value;
}

export function readSummary(): PageSummary {
  return read(blocks("summary")[0]);
}

export function readTests(): PageTest[] {
  return blocks("test").map(read<PageTest>);
}

export function readSources(): Map<string, string> {
  const sources = blocks("source").map(read<SourceText>);
  return new Map(sources.map(({ file, text }) => [file, text]));
}

export async function readPackets({ traces }: PageTest): Promise<PagePacket[]> {
  if (traces === undefined) return [];
  const packed = atob(read<string>(blocks("traces")[traces.block]));
  const bytes = Uint8Array.from(packed, (character) => character.charCodeAt(0));
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  const tests = (await new Response(unpacked).json()) as PagePacket[][];
  return tests[traces.index] ?? [];
}
