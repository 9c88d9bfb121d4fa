import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { refuse } from "../base/diagnostics.js";
import type { Span } from "../base/source.js";

export interface ProgramChoice {
  readonly path: string;
  /** The test's `program` line, if that made the choice. */
  readonly span?: Span;
}

const MOST_NAMES_SHOWN = 4;

/** Tells which program each test runs on. */
export class ProgramFinder {
  /** Thousands of tests may share a folder, so each is listed once. */
  private readonly programsByFolder = new Map<string, readonly string[]>();

  /** `option` is what `--program` names. */
  constructor(private readonly option?: string) {}

  /** `named` is what the test's `program` line names. */
  choose(test: string, named: ProgramChoice | undefined): ProgramChoice {
    return this.option === undefined ? (named ?? this.find(test)) : { path: this.option };
  }

  /** The `.p4` of the same name, the `.json` of the same name, or the only `.p4` beside the test. */
  find(test: string): ProgramChoice {
    const { dir, name } = path.parse(test);
    for (const extension of [".p4", ".json"]) {
      const namesake = path.join(dir, name + extension);
      if (existsSync(namesake)) return { path: namesake };
    }
    const programs = this.programsIn(dir);
    const [only] = programs;
    if (only !== undefined && programs.length === 1) return { path: path.join(dir, only) };

    const shown = programs.slice(0, MOST_NAMES_SHOWN).join(", ");
    const more = programs.length > MOST_NAMES_SHOWN ? ", ..." : "";
    const cause =
      only === undefined
        ? "there is no .p4 file beside it"
        : `there is no ${name}.p4, and ${programs.length} other programs are beside it (${shown}${more})`;
    return refuse(
      test,
      `cannot tell which program this test is for: ${cause}`,
      "add a line 'program FILE' to the test, or give --program FILE",
    );
  }

  private programsIn(folder: string): readonly string[] {
    let programs = this.programsByFolder.get(folder);
    if (programs === undefined) {
      const names = readdirSync(folder || ".");
      programs = names.filter((name) => name.endsWith(".p4") && !name.startsWith(".")).sort();
      this.programsByFolder.set(folder, programs);
    }
    return programs;
  }
}
