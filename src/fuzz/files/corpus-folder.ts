import { createHash } from "node:crypto";
import { existsSync, readdirSync, statSync } from "node:fs";
import path from "node:path";
import { toHex } from "../../base/bits.js";
import { InputError, refuse, warningAt, type Diagnostic } from "../../base/diagnostics.js";
import { writeFile } from "../../base/write-file.js";
import { printDuration } from "../../script/duration.js";
import type { Scenario } from "../scenarios/scenario.js";
import type { Subject } from "../subject.js";
import { ScenarioPrinter } from "./print-scenario.js";
import { readSeeds } from "./seeds.js";

/** The files hold STF, but are no tests: under this ending `stf run` does not take them for any. */
const OWN_NAME = /^[0-9a-f]{16}\.scenario$/;

/** Keeps a corpus between runs, one file for each scenario, named by its content. So folders can be merged. */
export class CorpusFolder {
  constructor(
    private readonly folder: string,
    private readonly subject: Subject,
  ) {}

  /** Scenarios that no longer fit the program are left out, with one warning. */
  read(): { scenarios: Scenario[]; warnings: Diagnostic[] } {
    const { folder } = this;
    if (!existsSync(folder)) return { scenarios: [], warnings: [] };
    if (!statSync(folder).isDirectory()) refuse(folder, `the corpus '${folder}' is no folder`);
    const causes: string[] = [];
    const names = readdirSync(folder).filter((name) => OWN_NAME.test(name));
    const scenarios = names.sort().flatMap((name) => {
      try {
        return readSeeds(path.join(folder, name), this.subject);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        causes.push(`${name}: ${error.diagnostics[0]?.message}`);
        return [];
      }
    });
    const message = `${causes.length} of the corpus's ${names.length} files do not fit the program, and are left out`;
    return { scenarios, warnings: causes.length > 0 ? [warningAt(folder, message, causes[0])] : [] };
  }

  /** Adds to what is there, and removes nothing. */
  add(scenarios: readonly Scenario[]): void {
    const printer = new ScenarioPrinter(this.subject.pipeline);
    for (const scenario of scenarios) {
      const steps = scenario.steps.map((step) =>
        step.kind === "pause"
          ? `advance ${printDuration(step.microseconds)}`
          : `packet ${step.port} ${toHex(step.bytes)}`,
      );
      const text = [...printer.settings(scenario), ...steps, ""].join("\n");
      const file = path.join(
        this.folder,
        `${createHash("sha256").update(text).digest("hex").slice(0, 16)}.scenario`,
      );
      if (!existsSync(file)) writeFile(file, text);
    }
  }
}
