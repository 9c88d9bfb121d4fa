import { refuse, type Diagnostic } from "../../base/diagnostics.js";
import { MORE_MEMORY, watchMemory, wouldFillHeap } from "../../base/memory.js";
import type { Span } from "../../base/source.js";
import { parseWholeNumber } from "../../control/literals.js";
import type { Resolution } from "../resolution.js";
import { unquoted, type Scanner } from "../scanner.js";
import type { Family, Statement, Word } from "../syntax.js";
import { IDENTIFIER } from "../words.js";

interface Block {
  readonly body: Statement[];
  readonly span: Span;
}

interface Test extends Block {
  readonly kind: "test";
  readonly name: Word;
  /** Those of its own lines. They do not stop the other tests. */
  readonly errors: Diagnostic[];
}

interface Repeat extends Block {
  readonly kind: "repeat";
  readonly count: Word;
  readonly counter?: Word;
}

interface Unordered extends Block {
  readonly kind: "unordered";
}

export type BlockStatement = Test | Repeat | Unordered;

const MOST_REPEATED = 10_000_000;
const SURELY_FIT = 100_000;
/** About what running a statement keeps in memory. */
const BYTES_PER_STEP = 200;

const TEST_NAME = /"[^\S\n]*[^"\s][^"\n]*"/y;
const COUNT = /[\w$]+/y;
const AS = /as\b/iy;
const BRACE = /\{/y;

/** Reads the `{` that ends a block's first line. */
export function openBlock(scanner: Scanner): Statement[] {
  scanner.expectOnLine(BRACE, "'{'");
  scanner.expectLineEnd("a block's statements and its '}' each take a line of their own");
  return [];
}

function parseTest(scanner: Scanner, span: Span): Test {
  const name = unquoted(scanner.expectOnLine(TEST_NAME, "the test's name in double quotes"));
  return { kind: "test", name, body: openBlock(scanner), errors: [], span };
}

function parseRepeat(scanner: Scanner, span: Span): Repeat {
  const count = scanner.expectOnLine(COUNT, "how often to repeat");
  const counter = scanner.acceptOnLine(AS) && scanner.expectOnLine(IDENTIFIER, "a name for the counter");
  return { kind: "repeat", count, counter, body: openBlock(scanner), span };
}

function resolveRepeat({ count, counter, body, span }: Repeat, resolution: Resolution): void {
  const { file, problems, steps } = resolution;
  const rounds = resolution.value(count, (text) => parseWholeNumber(text, "count", MOST_REPEATED));
  if (rounds === 0) refuse(count.span, "the count must be at least 1");
  const added = rounds * Math.max(1, body.length);
  if (file.repeated + added > MOST_REPEATED) {
    refuse(
      span,
      `'repeat' would make more than ${MOST_REPEATED} statements in this file`,
      "send a capture instead",
    );
  }
  if (added > SURELY_FIT && wouldFillHeap(added * BYTES_PER_STEP)) {
    refuse(span, "'repeat' would make more statements than the memory holds", MORE_MEMORY);
  }
  file.repeated += added;

  // The first round may speak of the packet above the block. All later ones are alike, unless they count.
  const isPlain = counter === undefined && body.every((statement) => !("body" in statement));
  const resolved = isPlain ? Math.min(rounds, 2) : rounds;
  const errorsBefore = problems.errorCount;
  let roundStart = 0;
  for (let round = 0; round < resolved; round++) {
    watchMemory(span);
    roundStart = steps.length;
    file.constants.scoped(() => {
      if (counter !== undefined) file.constants.define(counter, { kind: "counter", text: String(round) });
      resolution.resolveBlock(body);
    });
    // Every further round would only say the same again.
    if (problems.errorCount > errorsBefore) return;
  }
  const lastRound = steps.slice(roundStart);
  for (let round = resolved; round < rounds; round++) lastRound.forEach((step) => steps.push(step));
}

export const BLOCKS: Family<BlockStatement> = {
  test: {
    keywords: { test: parseTest },
    print: ({ name }) => ["test", `"${name.text}"`],
    // Those at the top of a file are taken by `resolveScript`.
    resolve: ({ span }) => refuse(span, "a test cannot stand within another block"),
  },
  repeat: {
    keywords: { repeat: parseRepeat },
    print: ({ count, counter }) => ["repeat", count.text, counter && `as ${counter.text}`],
    resolve: resolveRepeat,
  },
  unordered: {
    keywords: { unordered: (scanner, span) => ({ kind: "unordered", body: openBlock(scanner), span }) },
    print: () => ["unordered"],
    resolve({ body }, resolution) {
      const outer = resolution.group;
      resolution.group ??= Symbol();
      resolution.resolveBlock(body);
      resolution.group = outer;
    },
  },
};
