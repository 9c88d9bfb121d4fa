import { createHash } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import path from "node:path";
import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import { realPathOf, writeFile } from "../../base/write-file.js";
import { printName, quoteUnless } from "../../script/words.js";
import type { Cell, Digest } from "../../target/embedded/probed-switch.js";
import { differingCells, differingDigest } from "../judging/differences.js";
import type { Fault } from "../judging/fault.js";
import type { Runner } from "../judging/runner.js";
import type { Scenario } from "../scenarios/scenario.js";
import type { Sighting } from "../search/explorer.js";
import type { SubjectFiles } from "../subject.js";
import { ScenarioPrinter } from "./print-scenario.js";

/** A fault, and the test that shows it. */
export interface Finding extends Sighting {
  readonly file: string;
}

const MEANINGS: Readonly<Record<Fault["kind"], string>> = {
  assert: "This test passes once no assertion fails on these packets.",
  undefined: "Another value there changes what the switch does. This test passes once none can.",
  out_of_range: "This test passes once every index is in range.",
  endless: "This test passes once every packet leaves the switch or is dropped.",
  difference: "This test passes once this program does the same.",
  property: "This test passes once the property holds for these packets.",
};

/** A path as a test in `folder` has to write it. */
export function pathFrom(folder: string, file: string): string {
  const target = path.join(realPathOf(path.dirname(file)), path.basename(file));
  const relative = path.relative(realPathOf(folder), target).split(path.sep).join("/");
  return quoteUnless(/^[^\s#]+$/, relative);
}

/** No line end in a name or a message may end a comment. */
export function comment(text: string): string {
  return `# ${text.replace(/[\p{Cc}\u2028\u2029]/gu, " ")}`;
}

function checksOf({ kind, name, index }: Cell, { values }: Cell): string[] {
  const cell = `${printName(name)}(${index})`;
  if (kind === "register") return [`check_register ${cell} == ${values[0]}`];
  return [`check_counter ${cell} packets == ${values[0]}`, `check_counter ${cell} bytes == ${values[1]}`];
}

/** The names are those of our own digest for that packet, if there is one like it. */
function digestCheck(wanted: Digest | undefined, ours: readonly Digest[]): string {
  if (wanted === undefined) return "check_digest none";
  const { name, fields } =
    ours.find((own) => own.input === wanted.input && own.fields.length === wanted.fields.length) ?? wanted;
  const values = fields.map((field, index) => `${printName(field.name)}: ${wanted.fields[index]?.value}`);
  return `check_digest ${printName(name)}(${values.join(", ")})`;
}

/** Writes each finding as a test that fails until the fault is mended. */
export class FindingWriter {
  private readonly printer: ScenarioPrinter;
  private readonly names = new Set<string>();

  constructor(
    private readonly runner: Runner,
    private readonly files: SubjectFiles,
    private readonly folder: string,
  ) {
    if (existsSync(folder) && !statSync(folder).isDirectory())
      refuse(folder, `findings cannot go into '${folder}': it is no folder`);
    this.printer = new ScenarioPrinter(runner.subject.pipeline, runner.subject.against?.pipeline);
  }

  write({ fault, scenario }: Sighting): Finding {
    const { program, lines, notes } =
      fault.kind === "difference" ? this.difference(scenario) : this.fault(fault, scenario);
    const { setup, options } = this.files;
    const place = fault.at && `${path.basename(fault.at.file)}:${fault.at.line}: `;
    const flags = [
      ...options.includePaths.map((one) => `-I ${one}`),
      ...options.defines.map((one) => `-D ${one}`),
    ];
    const head = [
      `Found by stf fuzz. ${place ?? ""}${fault.message}.`,
      ...notes,
      MEANINGS[fault.kind],
      ...(flags.length > 0 ? [`Run it with ${flags.join(" ")}`] : []),
    ];
    const text = [
      ...head.map(comment),
      `program ${pathFrom(this.folder, program)}`,
      ...(setup === undefined ? [] : [`include ${pathFrom(this.folder, setup)}`]),
      ...(this.runner.subject.properties.length > 0 ? ["ignore_unapplied"] : []),
      ...lines,
    ].join("\n");
    const file = path.join(this.folder, this.nameOf(fault, lines));
    writeFile(file, `${text}\n`);
    return { fault, scenario, file };
  }

  /** With a digest of the test in it, a name never stands for two tests: no run overwrites another's finding. */
  private nameOf({ kind, at }: Fault, lines: readonly string[]): string {
    const digest = createHash("sha256").update(lines.join("\n")).digest("hex").slice(0, 6);
    const stem = [path.parse(this.files.program).name, kind.replaceAll("_", "-"), at?.line, digest]
      .filter(Boolean)
      .join("-");
    let name = stem;
    for (let count = 2; this.names.has(name); count++) name = `${stem}-${count}`;
    this.names.add(name);
    return `${name}.stf`;
  }

  private fault({ kind }: Fault, scenario: Scenario) {
    const { printer } = this;
    const forbids = kind === "undefined" || kind === "out_of_range" ? [`forbid ${kind}`] : [];
    const lines = [
      ...forbids,
      "ignore_outputs",
      "",
      ...printer.settings(scenario),
      ...printer.steps(scenario),
    ];
    return { program: this.files.program, lines, notes: [] };
  }

  /** A test of our program that expects what the other does. If only the other fails, it is the other's test. */
  private difference(found: Scenario) {
    const { runner, files } = this;
    const { counterparts, pipeline } = present(runner.subject.against);
    const [ours, theirs] = [runner.rig, present(runner.otherRig)];
    runner.run(found, { patient: true });
    const isTheirs = theirs.fault !== undefined && ours.fault === undefined;
    const [program, model] = isTheirs ? [files.against, files.program] : [files.program, files.against];
    const printer = isTheirs ? new ScenarioPrinter(pipeline, runner.subject.pipeline) : this.printer;
    const settings = isTheirs
      ? found.settings.map((one) => present(counterparts.translate(one)))
      : found.settings;
    const scenario = { ...found, settings };

    const { outputs } = (isTheirs ? ours : theirs).device;
    const completes = ours.fault === undefined && theirs.fault === undefined;
    const cells = completes ? differingCells(ours, theirs, counterparts) : undefined;
    const digest = completes ? differingDigest(ours, theirs) : undefined;
    const ofDigest = digestCheck(digest?.wanted, ours.device.digests);
    const expectations = (input: number) => {
      const expected = outputs.filter((output) => output.input === input);
      const lines =
        expected.length === 0 ? ["expect drop"] : expected.map((output) => printer.expectation(output));
      return digest?.input === input ? [...lines, ofDigest] : lines;
    };
    const lines = [
      "",
      ...printer.settings(scenario),
      ...printer.steps(scenario, expectations),
      ...(cells ? checksOf(...cells) : []),
    ];
    return {
      program: present(program),
      lines,
      notes: [`What is expected here is what ${path.basename(present(model))} does.`],
    };
  }
}
