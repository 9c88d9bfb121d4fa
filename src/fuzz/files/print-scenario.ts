import type { Pipeline } from "../../arch/architecture.js";
import { Catalog } from "../../control/catalog.js";
import type { ControlOperation } from "../../control/operations.js";
import type { Journey } from "../../engine/trace.js";
import { lastWord } from "../../ir/print.js";
import { HeaderFormats } from "../../packet/formats.js";
import type { FieldFormat, HeaderFormat } from "../../packet/parts.js";
import { printDuration } from "../../script/duration.js";
import { printOperation } from "../../script/print-operation.js";
import { printExpectLine, printPacketLine, type PacketNames } from "../../script/print-packet.js";
import { EmbeddedTarget } from "../../target/embedded/embedded-target.js";
import type { Output } from "../../target/embedded/probed-switch.js";
import { operationsOf, type Scenario } from "../scenarios/scenario.js";

const DEAF = { transmit: () => undefined, log: () => undefined, digest: () => undefined };

/** The lines that follow the packet with this number. */
export type Expectations = (input: number) => readonly string[];

/** The headers of the first pass through the parser. */
export function extractedIn(journey: Journey): PacketNames["headers"] {
  const end = journey.findIndex(
    (step) => step.kind === "reject" || (step.kind === "state" && step.name === "accept"),
  );
  return journey.slice(0, end === -1 ? undefined : end).filter((step) => step.kind === "extract");
}

/** A field may have another name, but not that of one of its fellows. */
function isLaidOutAlike({ fields: ours }: HeaderFormat, { fields: theirs }: HeaderFormat): boolean {
  const keepsItsPlace = ({ name, width }: FieldFormat, index: number) =>
    width === theirs[index]?.width && !theirs.some((other, at) => other.name === name && at !== index);
  return ours.length === theirs.length && ours.every(keepsItsPlace);
}

/** Writes scenarios as the lines of tests of one program. */
export class ScenarioPrinter {
  private readonly catalog: Catalog;
  private readonly formats: HeaderFormats;
  private readonly modelFormats: HeaderFormats | undefined;
  private readonly target = new EmbeddedTarget();

  /** `model` is a program that this one is to be made like. The packets will keep their bytes when it is. */
  constructor(
    private readonly pipeline: Pipeline,
    model?: Pipeline,
  ) {
    this.modelFormats = model && new HeaderFormats(model.program);
    this.catalog = new Catalog(pipeline);
    this.formats = new HeaderFormats(pipeline.program);
  }

  settings({ settings }: Scenario): string[] {
    return this.operations(settings).map((operation) => printOperation(operation, this.catalog));
  }

  /** Each packet is traced, to write it with the headers that the program takes from it. */
  steps({ settings, steps }: Scenario, after: Expectations = () => []): string[] {
    const device = this.target.open(this.pipeline, DEAF);
    // What a parser does depends on no setting but its value sets.
    const members = this.operations(settings.filter(({ kind }) => kind === "valueSet"));
    for (const operation of members) void device.apply(operation);
    let input = 0;
    return steps.flatMap((step) => {
      if (step.kind === "pause") return [`advance ${printDuration(step.microseconds)}`];
      const extracted = extractedIn(device.trace?.(step.port, step.bytes).journey ?? []) ?? [];
      const unsteady = extracted.findIndex(({ header }) => this.differsInModel(header));
      const headers = unsteady === -1 ? extracted : extracted.slice(0, unsteady);
      return [printPacketLine(step.port, step.bytes, { formats: this.formats, headers }), ...after(input++)];
    });
  }

  expectation({ port, bytes }: Output): string {
    return printExpectLine(port, bytes, { formats: this.formats });
  }

  private differsInModel(header: string): boolean {
    const ours = this.formats.tryFind(header);
    const theirs = this.modelFormats?.tryFind(lastWord(header));
    return ours !== undefined && theirs?.typeName !== undefined && !isLaidOutAlike(ours, theirs);
  }

  private operations(settings: Scenario["settings"]): ControlOperation[] {
    return operationsOf(settings, this.pipeline);
  }
}
