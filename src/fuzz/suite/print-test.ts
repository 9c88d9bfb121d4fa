import { present } from "../../base/invariant.js";
import type { Journey } from "../../engine/trace.js";
import { HeaderFormats } from "../../packet/formats.js";
import { wayOnPort } from "../../run/explain/journey.js";
import { printName } from "../../script/words.js";
import { DEAF } from "../../target/deaf.js";
import { EmbeddedTarget } from "../../target/embedded/embedded-target.js";
import type { Cell, Digest } from "../../target/embedded/probed-switch.js";
import { comment } from "../files/findings.js";
import { ScenarioPrinter } from "../files/print-scenario.js";
import { operationsOf, type Packet, type Scenario } from "../scenarios/scenario.js";
import type { Subject } from "../subject.js";
import type { SuiteTest } from "./choose.js";
import { purposeOf, titleOf } from "./describe-test.js";
import type { Fate, LooseOutput } from "./outlook.js";
import { printExpectation } from "./print-expectation.js";

const MOST_CELLS = 16;

function digestCheck({ name, fields }: Digest): string {
  const isNamedOnce = (field: string) => fields.filter((other) => other.name === field).length === 1;
  const named = fields.filter((field) => field.name !== "" && isNamedOnce(field.name));
  const values = named.map((field) => `${printName(field.name)}: ${field.value}`);
  return `check_digest ${printName(name)}(${values.join(", ")})`;
}

/** Writes the tests of a suite as `test` blocks, with packets by field. */
export class TestPrinter {
  private readonly scenarios: ScenarioPrinter;
  private readonly formats: HeaderFormats;
  private readonly target = new EmbeddedTarget();

  constructor(private readonly subject: Subject) {
    this.scenarios = new ScenarioPrinter(subject.pipeline);
    this.formats = new HeaderFormats(subject.pipeline.program);
  }

  print(test: SuiteTest, number: number): string[] {
    const { scenario, outlook } = test;
    const journeys = this.journeysOf(scenario);
    const packets = scenario.steps.filter((step) => step.kind === "packet");
    const body = [
      ...this.scenarios.settings(scenario),
      ...this.scenarios.steps(scenario, (input) =>
        this.expectations(present(outlook.fates[input]), present(packets[input]), present(journeys[input])),
      ),
      ...outlook.cells.slice(0, MOST_CELLS).flatMap((cell) => this.checks(cell)),
    ];
    return [
      ...purposeOf(test).map(comment),
      `test "${number}. ${titleOf(test)}" {`,
      ...body.map((line) => `  ${line}`),
      "}",
    ];
  }

  private journeysOf({ settings, steps }: Scenario): Journey[] {
    const { pipeline, setup } = this.subject;
    const device = this.target.open(pipeline, DEAF);
    for (const operation of [...setup, ...operationsOf(settings, pipeline)]) void device.apply(operation);
    return steps.flatMap((step) => {
      if (step.kind === "packet") return [device.trace?.(step.port, step.bytes).journey ?? []];
      void device.advance(step.microseconds);
      return [];
    });
  }

  private expectations({ outputs, digests, restsOn }: Fate, packet: Packet, journey: Journey): string[] {
    const remark = restsOn ? [comment(`This rests on ${restsOn}: another switch may do otherwise.`)] : [];
    const lines = outputs.map((output) => this.expectation(output, packet, journey));
    const sharesPort = new Set(outputs.map(({ port }) => port)).size < outputs.length;
    const expected = sharesPort ? ["unordered {", ...lines.map((line) => `  ${line}`), "}"] : lines;
    return [...remark, ...(lines.length > 0 ? expected : ["expect drop"]), ...digests.map(digestCheck)];
  }

  private expectation(output: LooseOutput, packet: Packet, journey: Journey): string {
    const { port, bytes, free } = output;
    if (Buffer.compare(bytes, packet.bytes) === 0 && !free.some(Boolean)) return `expect ${port} same`;
    const way = wayOnPort(journey, port, bytes);
    const lastStage = way.slice(way.findLastIndex(({ kind }) => kind === "stage") + 1);
    const headers = lastStage.filter((step) => step.kind === "emit");
    return printExpectation(output, { formats: this.formats, headers });
  }

  /** None for a cell that is out of range, and none for what the program does not ask a counter to count. */
  private checks({ kind, name, index, values }: Cell): string[] {
    const { registers, counters } = this.subject.pipeline.resources;
    const cell = `${printName(name)}(${index})`;
    if (kind === "register") {
      const { size } = present(registers.find((register) => register.name === name));
      return index < size ? [`check_register ${cell} == ${values[0]}`] : [];
    }
    const { extent, unit } = present(counters.find((counter) => counter.name === name));
    if ("table" in extent || index >= extent.size) return [];
    return (["packets", "bytes"] as const).flatMap((counted, position) =>
      unit === "both" || unit === counted ? [`check_counter ${cell} ${counted} == ${values[position]}`] : [],
    );
  }
}
