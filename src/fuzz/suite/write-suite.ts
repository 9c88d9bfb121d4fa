import path from "node:path";
import { comment, pathFrom } from "../files/findings.js";
import type { Subject, SubjectFiles } from "../subject.js";
import type { SuiteTest } from "./choose.js";
import type { Portable } from "./portable.js";
import { TestPrinter } from "./print-test.js";
import { SuiteFolder } from "./suite-folder.js";

/** The flags without which the program would be another. */
export function programFlagsOf({ options }: SubjectFiles): string[] {
  return [
    ...options.includePaths.map((one) => `-I ${one}`),
    ...options.defines.map((one) => `-D ${one}`),
    ...(options.language === undefined ? [] : [`--std ${options.language}`]),
  ];
}

/** Puts the suite of one program into a folder. */
export class SuiteWriter {
  private readonly program: string;
  private readonly setup: string | undefined;

  /** Refuses at once a folder that cannot be written to. */
  constructor(
    private readonly subject: Subject,
    private readonly files: SubjectFiles,
    private readonly folder: string,
    private readonly portable?: Portable,
  ) {
    this.program = pathFrom(folder, files.program);
    this.setup = files.setup && pathFrom(folder, files.setup);
    this.open();
  }

  /** `written` are the files that hold tests. */
  write(tests: readonly SuiteTest[]): { written: string[]; stub: string | undefined } {
    const folder = this.open();
    const stub = this.portable && this.writeStub(folder);
    const written = this.portable
      ? this.writePortable(tests, folder, this.portable)
      : [folder.add("", ".stf", this.inOneFile(tests))];
    folder.removeStale();
    return { written, stub };
  }

  private open(): SuiteFolder {
    const { files, portable } = this;
    const stem = `${path.parse(files.program).name}-${portable ? "portable" : "generated"}`;
    const identity = JSON.stringify([this.program, this.setup, files.options.defines]);
    return new SuiteFolder(this.folder, stem, identity);
  }

  private preamble(): string[] {
    const flags = programFlagsOf(this.files);
    return [
      `What is expected is what ${path.basename(this.files.program)} did, whether right or wrong.`,
      ...(flags.length > 0 ? [`Run it with ${flags.join(" ")}`] : []),
    ].map(comment);
  }

  private inOneFile(tests: readonly SuiteTest[]): string[] {
    const printer = new TestPrinter(this.subject);
    return [
      ...this.preamble(),
      comment("A * stands for bits that are undefined, or that depend on chance or the clock."),
      `program ${this.program}`,
      ...(this.setup === undefined ? [] : [`include ${this.setup}`]),
      ...(this.subject.properties.length > 0 ? ["ignore_unapplied"] : []),
      ...tests.flatMap((test, index) => ["", ...printer.print(test, index + 1)]),
    ];
  }

  /** A portable test cannot name its program, so it has to find it as the only one beside it. */
  private writeStub(folder: SuiteFolder): string | undefined {
    if (folder.holdsOther(".p4") || /\.json$/i.test(this.files.program)) return undefined;
    const include = `#include "${this.program.replace(/^"|"$/g, "")}"`;
    return folder.add("", ".p4", ["// Tells stf run which program the tests beside it are for.", include]);
  }

  private writePortable(tests: readonly SuiteTest[], folder: SuiteFolder, portable: Portable): string[] {
    return tests.map((test, index) => {
      const number = String(index + 1).padStart(3, "0");
      return folder.add(`-${number}`, ".stf", [...this.preamble(), ...portable.print(test)]);
    });
  }
}
