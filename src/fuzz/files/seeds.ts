// Scenarios to start from: the user's tests and captures, and the corpus of an earlier run.
import type { Pipeline } from "../../arch/architecture.js";
import { InputError, Refusal, refuse } from "../../base/diagnostics.js";
import type { Span } from "../../base/source.js";
import { readCapture } from "../../capture/read-capture.js";
import type { ControlOperation, EntryEffect } from "../../control/operations.js";
import { SwitchState } from "../../engine/state/switch-state.js";
import { readScript } from "../../script/read-script.js";
import { resolveScript } from "../../script/resolve-script.js";
import type { Step } from "../../script/test-case.js";
import { applyOperation } from "../../target/embedded/apply-operation.js";
import {
  FIRST_SESSION_GROUP,
  MOST_PACKET_BYTES,
  MOST_STEPS,
  type Scenario,
  type ScenarioStep,
  type Setting,
} from "../scenarios/scenario.js";
import type { Subject } from "../subject.js";

/** Of a longer capture, packets are taken at even distances. */
const MOST_FROM_CAPTURE = 2_000;
const CAPTURE_NAME = /\.(?:pcap|pcapng|cap)$/i;

function packetsOfCapture(file: string, port: number, namedAt?: Span): ScenarioStep[] {
  const packets = readCapture(file, namedAt);
  const count = Math.min(packets.count, MOST_FROM_CAPTURE);
  return Array.from({ length: count }, (_, index) => {
    const bytes = packets.at(Math.floor((index * packets.count) / count));
    return { kind: "packet" as const, port, bytes: Uint8Array.from(bytes.subarray(0, MOST_PACKET_BYTES)) };
  }).filter(({ bytes }) => bytes.length > 0);
}

/** Follows a test's operations on a switch, and says what is set in the end. */
class SettingReader {
  private readonly state: SwitchState;
  private readonly others = new Map<string, Setting>();
  private readonly changedDefaults = new Set<string>();

  constructor(private readonly pipeline: Pipeline) {
    this.state = new SwitchState(pipeline, 0);
  }

  apply(operation: ControlOperation, span: Span): void {
    try {
      applyOperation(this.state, operation);
    } catch (error) {
      if (error instanceof Refusal) refuse(span, error.message, error.hint);
      throw error;
    }
    if (operation.kind === "setDefault") this.changedDefaults.add(operation.table);
    if (operation.kind === "setMeter") {
      this.others.set(`meter ${operation.name}`, {
        kind: "meter",
        name: operation.name,
        rates: operation.rates,
      });
    }
    if (operation.kind === "setCloneSession") {
      const { id, session } = operation;
      const [replica] = session.group === undefined ? [] : this.state.replication.replicas(session.group);
      this.others.set(`session ${id}`, { kind: "session", id, port: session.port ?? 0, ...replica });
    }
  }

  settings(): Setting[] {
    const { state } = this;
    const { tables, valueSets } = this.pipeline.program;
    const groups = state.replication.allGroups().map(({ group, nodes }): Setting => {
      const ports = [...new Set(nodes.flatMap((node) => node.ports))];
      return { kind: "group", id: group, rid: nodes[0]?.rid ?? 0, ports };
    });
    const isOfSession = (group: number) =>
      "rid" in (this.others.get(`session ${group - FIRST_SESSION_GROUP}`) ?? {});
    const ownGroups = groups.filter((one) => one.kind === "group" && !isOfSession(one.id));
    const members = valueSets.flatMap(({ name }) =>
      state
        .valueSet(name)
        .values()
        .map((value): Setting => ({ kind: "valueSet", name, value })),
    );
    return [
      ...tables.flatMap(({ name }) => this.ofTable(name)),
      ...ownGroups,
      ...members,
      ...this.others.values(),
    ];
  }

  private ofTable(table: string): Setting[] {
    const reply = applyOperation(this.state, { kind: "readEntries", table });
    if (reply.kind !== "entries") return [];
    const own = this.state.table(table).spec.entries;
    const added = reply.entries.filter(({ match }) => !own.some((entry) => entry.match === match));
    const settings = added.flatMap(({ match, priority, effect }): Setting[] => {
      const [action, ...alternatives] = this.actionsOf(table, effect);
      if (action === undefined) return [];
      return [
        { kind: "entry", table, match, priority, action, ...(effect.kind === "group" && { alternatives }) },
      ];
    });
    const [action] =
      reply.defaultEffect && this.changedDefaults.has(table)
        ? this.actionsOf(table, reply.defaultEffect)
        : [];
    return action === undefined ? settings : [...settings, { kind: "default", table, action }];
  }

  private actionsOf(table: string, effect: EntryEffect) {
    if (effect.kind === "action") return [effect];
    const spec = this.pipeline.resources.profiles.find(({ tables }) =>
      tables.some(({ name }) => name === table),
    );
    const profile = this.state.profile(spec?.name ?? "");
    const members =
      effect.kind === "member" ? [profile.member(effect.handle)] : profile.group(effect.handle).members;
    return members.map(({ action }) => action);
  }
}

/** The whole sequence, for what it does to state, and each packet of a long one by itself. */
function scenariosOf(settings: readonly Setting[], steps: readonly ScenarioStep[]): Scenario[] {
  const packets = steps.filter(({ kind }) => kind === "packet");
  if (packets.length === 0) return [];
  const alone = steps.length > MOST_STEPS ? packets.map((packet) => ({ settings, steps: [packet] })) : [];
  return [...alone, { settings, steps: steps.slice(0, MOST_STEPS) }];
}

/** A test that changes its settings between packets gives scenarios for each stretch. */
function scenariosOfTest(test: readonly Step[], subject: Subject): Scenario[] {
  const reader = new SettingReader(subject.pipeline);
  const scenarios: Scenario[] = [];
  let steps: ScenarioStep[] = [];
  function endStretch(): void {
    if (!steps.some(({ kind }) => kind === "packet")) return;
    const settings = subject.setup.length > 0 ? [] : reader.settings();
    const counterparts = subject.against?.counterparts;
    scenarios.push(
      ...scenariosOf(
        settings.filter((one) => !counterparts || counterparts.translate(one)),
        steps,
      ),
    );
    steps = [];
  }

  for (const step of test) {
    if (step.kind === "send")
      steps.push({ kind: "packet", port: step.port, bytes: Uint8Array.from(step.bytes) });
    else if (step.kind === "sendCapture") steps.push(...packetsOfCapture(step.path, step.port, step.span));
    else if (step.kind === "advance") steps.push({ kind: "pause", microseconds: step.microseconds });
    else if (step.kind === "control" && step.show === undefined) {
      endStretch();
      reader.apply(step.operation, step.span);
    }
  }
  endStretch();
  return scenarios;
}

/** The scenarios in a capture or a test file, as far as they can be said. Throws an `InputError`. */
export function readSeeds(file: string, subject: Subject): Scenario[] {
  if (CAPTURE_NAME.test(file)) return scenariosOf([], packetsOfCapture(file, 0));
  return resolveScript(readScript(file), subject.pipeline).tests.flatMap(({ steps, errors }) => {
    if (errors !== undefined) throw new InputError(errors);
    return scenariosOfTest(steps, subject);
  });
}
