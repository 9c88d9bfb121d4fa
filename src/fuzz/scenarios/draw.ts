// Whole scenarios and their parts, drawn by chance.
import { present } from "../../base/invariant.js";
import type { Runner } from "../judging/runner.js";
import type { Dice } from "./dice.js";
import { wellFormedPacket } from "./parse-graph.js";
import { including, type Packet, type Scenario, type ScenarioStep, type Setting } from "./scenario.js";
import type { ProbeEvent } from "../../engine/runtime/probe.js";
import type { Vocabulary } from "./vocabulary.js";

const MOST_PACKETS = 4;
const MOST_SETTINGS = 8;
const PAUSES = [1, 1_000, 100_000, 1_000_000, 60_000_000, 3_600_000_000];

/** One in eight is cut or has a wrong byte. */
export function drawPacket(dice: Dice, vocabulary: Vocabulary): Packet {
  let bytes = wellFormedPacket(dice, vocabulary);
  if (dice.oneIn(16)) bytes = bytes.slice(0, 1 + dice.below(bytes.length));
  if (dice.oneIn(16)) bytes[dice.below(bytes.length)] = dice.below(256);
  return { kind: "packet", port: vocabulary.port(dice), bytes };
}

export function drawPause(dice: Dice): ScenarioStep {
  return { kind: "pause", microseconds: present(dice.pick(PAUSES)) * (1 + dice.below(9)) };
}

/** Whether an event is a packet asking for something that the control plane sets. */
export function asksForSetting({ kind }: ProbeEvent): boolean {
  return kind === "lookup" || kind === "valueSet" || kind === "group" || kind === "session";
}

/** A setting that the packet would have met at this event. */
export function settingFor(dice: Dice, vocabulary: Vocabulary, event: ProbeEvent): Setting | undefined {
  switch (event.kind) {
    case "lookup": {
      const { table } = event.site;
      const entry = dice.oneIn(8) ? undefined : vocabulary.entry(dice, table, event.key);
      return entry ?? vocabulary.defaultAction(dice, table);
    }
    case "valueSet":
      return vocabulary.member(event.site, event.key);
    case "group":
    case "session":
      return vocabulary.replication(dice, event.kind, event.id);
    default:
      return undefined;
  }
}

/** Draws packets, and then runs them to find settings that they meet. The switch accepts all of those. */
export function drawScenario(dice: Dice, runner: Runner): Scenario {
  const { vocabulary } = runner.subject;
  const steps: ScenarioStep[] = [drawPacket(dice, vocabulary)];
  while (steps.length < MOST_PACKETS && dice.oneIn(3)) {
    if (dice.oneIn(4)) steps.push(drawPause(dice));
    steps.push(dice.oneIn(3) ? present(steps[0]) : drawPacket(dice, vocabulary));
  }
  let trail = runner.record({ settings: [], steps });
  for (let count = dice.below(MOST_SETTINGS + 1); count > 0; count--) {
    const event = dice.pick(trail.events.filter(asksForSetting));
    const setting = dice.oneIn(8) ? vocabulary.meter(dice) : event && settingFor(dice, vocabulary, event);
    const next = setting && runner.record(including(trail.scenario, setting));
    if (next !== undefined && next.ending !== "refused") trail = next;
  }
  return trail.scenario;
}
