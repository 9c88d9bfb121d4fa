import type { Pipeline } from "../../arch/architecture.js";
import { Catalog } from "../../control/catalog.js";
import type { ControlOperation } from "../../control/operations.js";
import type { Journey } from "../../engine/trace.js";
import { HeaderFormats } from "../../packet/formats.js";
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

/** Writes scenarios as the lines of tests of one program. */
export class ScenarioPrinter {
  private readonly catalog: Catalog;
  private readonly formats: HeaderFormats;
  private readonly target = new EmbeddedTarget();

  constructor(private readonly pipeline: Pipeline) {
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
      const headers = extractedIn(device.trace?.(step.port, step.bytes).journey ?? []);
      return [printPacketLine(step.port, step.bytes, { formats: this.formats, headers }), ...after(input++)];
    });
  }

  expectation({ port, bytes }: Output): string {
    return printExpectLine(port, bytes, { formats: this.formats });
  }

  private operations(settings: Scenario["settings"]): ControlOperation[] {
    return operationsOf(settings, this.pipeline);
  }
}
