// A difference as a test: it passes on the embedded switch, and fails on the target.
import { createHash } from "node:crypto";
import path from "node:path";
import { Refusal } from "../base/diagnostics.js";
import { present } from "../base/invariant.js";
import { writeFile } from "../base/write-file.js";
import { Catalog } from "../control/catalog.js";
import type { ControlOperation } from "../control/operations.js";
import type { Journey } from "../engine/trace.js";
import { comment, pathFrom } from "../fuzz/files/findings.js";
import { extractedIn } from "../fuzz/files/print-scenario.js";
import { HeaderFormats } from "../packet/formats.js";
import { wayOnPort } from "../run/explain/journey.js";
import { printDigits } from "../script/hex-data.js";
import { printOperation } from "../script/print-operation.js";
import { printExpectLine, printPacketLine } from "../script/print-packet.js";
import { printName } from "../script/words.js";
import type { LoadableProgram } from "../target/external/device.js";
import type { Allowance, LooseFrame } from "./allowance.js";
import type { Stimulus } from "./case.js";
import { patternOf } from "./describe.js";
import type { Divergence } from "./judge.js";
import type { Prediction } from "./reference.js";

export interface Finding {
  readonly stimuli: readonly Stimulus[];
  readonly prediction: Prediction;
  readonly journeys: ReadonlyMap<Stimulus, Journey>;
  /** Absent if the target was lost. */
  readonly divergence?: Divergence;
  readonly summary: string;
}

export interface SavedFinding {
  readonly file: string;
  /** Of the statement at which the switches part. */
  readonly line: number;
}

const MOST_CHECKS = 8;

/** One packet that stands for several of one length, each of which may leave instead of the others. */
function merge(frames: readonly LooseFrame[]): LooseFrame {
  const first = present(frames[0]);
  const free = first.bytes.map((byte, at) =>
    frames.reduce((bits, other) => bits | (other.free[at] ?? 0) | (byte ^ (other.bytes[at] ?? 0)), 0),
  );
  return { ...first, free };
}

function inHex(ports: string, frame: LooseFrame): string {
  return ["expect", ports, ...printDigits(patternOf(frame).digits), "$"].join(" ");
}

export class FindingFiles {
  private readonly catalog: Catalog;
  private readonly formats: HeaderFormats;

  constructor(
    private readonly program: LoadableProgram,
    private readonly folder: string,
  ) {
    this.catalog = new Catalog(program.pipeline);
    this.formats = new HeaderFormats(program.pipeline.program);
  }

  /** With a digest of the test in its name, no file stands for two tests. */
  save({ stimuli, prediction, journeys, divergence, summary }: Finding): SavedFinding {
    const { path: programPath, includePaths, defines } = this.program.file;
    const flags = [...includePaths.map((one) => `-I ${one}`), ...defines.map((one) => `-D ${one}`)];
    const head = [
      comment(`Found by stf conform: ${summary}.`),
      comment(
        `What is expected is what the embedded switch does. Run it with ${["--target", ...flags].join(" and ")}.`,
      ),
      `program ${pathFrom(this.folder, programPath)}`,
      "",
    ];
    const body: string[] = [];
    let parting: number | undefined;
    let input = 0;
    for (const stimulus of stimuli) {
      if (divergence?.kind !== "state" && stimulus === divergence?.stimulus) parting = body.length;
      if (stimulus.kind === "control") {
        body.push(this.command(stimulus.operation));
        continue;
      }
      const journey = journeys.get(stimulus) ?? [];
      body.push(
        printPacketLine(stimulus.port, stimulus.bytes, {
          formats: this.formats,
          headers: extractedIn(journey),
        }),
      );
      body.push(...this.expectations(present(prediction.allowances[input++]), journey));
    }
    if (divergence?.kind === "state") {
      parting = body.length;
      body.push(...this.checks(divergence, stimuli).slice(0, MOST_CHECKS));
    }

    const digest = createHash("sha256").update(body.join("\n")).digest("hex").slice(0, 6);
    const file = path.join(this.folder, `${path.parse(programPath).name}-conform-${digest}.stf`);
    writeFile(file, `${[...head, ...body].join("\n")}\n`);
    return { file, line: head.length + (parting ?? 0) + 1 };
  }

  private command(operation: ControlOperation): string {
    try {
      return printOperation(operation, this.catalog);
    } catch (error) {
      if (error instanceof Refusal) return comment(`A command is missing here: ${error.message}.`);
      throw error;
    }
  }

  private expectations({ shapes, isOpen }: Allowance, journey: Journey): string[] {
    const { frames } = present(shapes[0]);
    const singles = shapes.flatMap((shape) => (shape.frames.length === 1 ? shape.frames : []));
    const differInPortOnly =
      singles.length === shapes.length &&
      singles.every(({ bytes }) => bytes.length === frames[0]?.bytes.length);
    if (shapes.length > 1 && differInPortOnly) {
      return [
        inHex(
          singles
            .map(({ port }) => port)
            .sort((one, other) => one - other)
            .join("|"),
          merge(singles),
        ),
      ];
    }
    const remark =
      isOpen || shapes.length > 1 ? [comment("A correct switch may also do something else here.")] : [];
    if (frames.length === 0) return [...remark, "expect drop"];
    const lines = frames.map((frame) => this.expectation(frame, journey));
    const sharesPort = new Set(frames.map(({ port }) => port)).size < frames.length;
    return [...remark, ...(sharesPort ? ["unordered {", ...lines.map((line) => `  ${line}`), "}"] : lines)];
  }

  private expectation(frame: LooseFrame, journey: Journey): string {
    if (frame.free.some((bits) => bits !== 0)) return inHex(String(frame.port), frame);
    const way = wayOnPort(journey, frame.port, frame.bytes);
    const lastStage = way.slice(way.findLastIndex(({ kind }) => kind === "stage") + 1);
    const headers = lastStage.filter((step) => step.kind === "emit");
    return printExpectLine(frame.port, frame.bytes, { formats: this.formats, headers });
  }

  private checks(
    { reading, wanted, got }: Extract<Divergence, { kind: "state" }>,
    stimuli: readonly Stimulus[],
  ): string[] {
    const { operation } = reading;
    if (operation.kind === "readEntries") {
      const count = `check_entries ${printName(operation.table)} == ${wanted.get("entries")}`;
      return [count, ...this.entryChecks(operation.table, stimuli)];
    }
    const statement = operation.kind === "readRegister" ? "check_register" : "check_counter";
    return [...wanted]
      .filter(([part, value]) => got.get(part) !== value)
      .map(
        ([part, value]) =>
          `${statement} ${printName(operation.name)}${part.slice(operation.name.length)} == ${value}`,
      );
  }

  /** Only if entries are just added is each of them still there at the end. */
  private entryChecks(table: string, stimuli: readonly Stimulus[]): string[] {
    const operations = stimuli.flatMap((one) => (one.kind === "control" ? [one.operation] : []));
    if (operations.some(({ kind }) => kind !== "insertEntry" && kind !== "setDefault")) return [];
    return operations
      .filter((operation) => operation.kind === "insertEntry" && operation.table === table)
      .map((operation) => this.command(operation))
      .filter((line) => line.startsWith("add "))
      .map((line) => line.replace("add", "check_entry"));
  }
}
