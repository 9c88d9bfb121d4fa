import { impossible } from "../../base/invariant.js";
import { includeEntries } from "../entries/include-entries.js";
import type { Family, Located, Word } from "../syntax.js";
import { pathOf, printPath, readPath } from "../words.js";

export type FileStatement = Located<
  | { kind: "include"; path: Word }
  | { kind: "includeEntries"; path: Word }
  | { kind: "program"; path: Word }
  | { kind: "expectTrace"; path: Word }
>;

export const FILES: Family<FileStatement> = {
  include: {
    keywords: { include: (scanner, span) => ({ kind: "include", path: readPath(scanner), span }) },
    print: ({ path }) => ["include", printPath(path)],
    resolve: () => impossible("an include was left in a script"),
  },
  /** An `include` of a file whose entries have no meaning without the program. */
  includeEntries: {
    print: ({ path }) => ["include", printPath(path)],
    resolve: ({ path }, resolution) => includeEntries(path, resolution),
  },
  program: {
    keywords: { program: (scanner, span) => ({ kind: "program", path: readPath(scanner), span }) },
    print: ({ path }) => ["program", printPath(path)],
    resolve: () => impossible("a program line was left in a script"),
  },
  expectTrace: {
    keywords: { expect_trace: (scanner, span) => ({ kind: "expectTrace", path: readPath(scanner), span }) },
    print: ({ path }) => ["expect_trace", printPath(path)],
    resolve: ({ path, span }, { steps }) =>
      void steps.push({ kind: "expectTrace", path: pathOf(path), span }),
  },
};
