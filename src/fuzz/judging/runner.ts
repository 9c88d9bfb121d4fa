import { Refusal } from "../../base/diagnostics.js";
import type { Hazard } from "../../engine/datapath.js";
import { OVERRUN, Probe, type ProbeEvent } from "../../engine/runtime/probe.js";
import { PropertyJudge } from "../../run/properties/judge.js";
import {
  answer,
  readThatMatters,
  undefinedOutputs,
  type UndefinedOutputs,
} from "../../run/undefined-values.js";
import type { Packet, Scenario, Setting } from "../scenarios/scenario.js";
import type { Subject } from "../subject.js";
import { differenceOf, type Leeway } from "./differences.js";
import { faultOfHazard, faultOfPacket, type Fault } from "./fault.js";
import { PropertyOracle } from "./properties.js";
import { Rig } from "./rig.js";
import type { Ending, Run, Trail } from "./trail.js";

/** How many blocks and loop rounds a packet gets, unless the caller is patient. */
const PATIENCE = 600;

interface RunOptions {
  /** Whether to wait for every packet until the switch itself calls it endless. */
  readonly patient?: boolean;
  readonly events?: ProbeEvent[];
  readonly ends?: number[];
  readonly leeway?: Leeway;
}

/** Runs scenarios on a subject, and says what is wrong in them. */
export class Runner {
  readonly probe = new Probe();
  readonly rig: Rig;
  /** The switch of the program against which the subject is held. */
  readonly otherRig: Rig | undefined;
  runs = 0;
  packets = 0;
  /** Present if the subject has properties. */
  readonly oracle: PropertyOracle | undefined;
  /** The faults that are of no more interest. */
  isKnown: (fault: Fault) => boolean = () => false;
  /** Present if the runs that fail have a copy of all the features to themselves. */
  private readonly firstFailingFeature: number | undefined;
  private hasViolation = false;
  private readonly hazardFaults = new WeakMap<Hazard, Fault>();

  constructor(readonly subject: Subject) {
    const { probe } = this;
    const { against, properties } = subject;
    const judge =
      properties.length === 0 ? undefined : new PropertyJudge(properties, subject.pipeline.program);
    this.rig = new Rig(subject, { probe, witness: judge?.witness });
    this.oracle = judge && new PropertyOracle(judge, probe);
    this.otherRig = against && new Rig(against, { probe }, (settings) => settings.map(translate));
    probe.tellsEntriesApart = subject.setup.length > 0;
    this.firstFailingFeature = subject.coversByPassing ? probe.reserve(probe.known.length) : undefined;

    function translate(setting: Setting): Setting {
      const translated = against?.counterparts.translate(setting);
      if (translated === undefined) throw new Refusal("the other program cannot be set in this way");
      return translated;
    }
  }

  /** Afterwards, the probe has the run's new features. */
  run(scenario: Scenario, options: RunOptions = {}): Run {
    const faults: Fault[] = [];
    const ending = this.play(scenario, options, faults);
    if (this.firstFailingFeature !== undefined && (ending !== "completed" || this.hasViolation))
      this.probe.moveNews(this.firstFailingFeature);
    if (ending !== "completed" && ending !== "failed") return { ending, faults: [], isDoubtful: false };
    const { rig, otherRig, subject } = this;
    if (otherRig === undefined || subject.against === undefined) {
      return { ending, isDoubtful: this.addBuiltInFaults(faults), faults };
    }
    const found = differenceOf(rig, otherRig, subject.against.counterparts, options.leeway);
    if (found === undefined || this.isKnown(found)) return { ending, faults, isDoubtful: false };
    const isDoubtful = !options.leeway && rig.device.hazards.size > 0 && otherRig.device.hazards.size > 0;
    return { ending, faults: isDoubtful ? faults : [...faults, found], isDoubtful };
  }

  record(scenario: Scenario, patient = false): Trail {
    const events: ProbeEvent[] = [];
    const ends: number[] = [];
    const { ending, faults, isDoubtful } = this.run(scenario, { events, ends, patient });
    const copies = [...(this.oracle?.copiesInUse ?? [])];
    return { ending, faults, isDoubtful, scenario, events, ends, copies };
  }

  /** All the faults of a scenario that are not known, however many runs that takes. */
  examine(scenario: Scenario): readonly Fault[] {
    const { faults, isDoubtful } = this.run(scenario, { patient: true });
    if (!isDoubtful) return faults;
    if (this.otherRig !== undefined) {
      const leeway = [
        this.undefinedOutputs(scenario),
        this.undefinedOutputs(scenario, this.otherRig),
      ] as const;
      return this.run(scenario, { patient: true, leeway }).faults;
    }
    const inquiry = readThatMatters((read) => !this.isKnown(this.faultOf(read)));
    const read = answer(inquiry, (fills) => this.counted(scenario).trial(scenario, fills));
    return read === undefined ? faults : [...faults, this.faultOf(read)];
  }

  /** Which bits of the packets that leave, in their order, rest on undefined values. */
  undefinedOutputs(scenario: Scenario, rig = this.rig): UndefinedOutputs {
    return answer(undefinedOutputs(), (fills) => this.counted(scenario, rig).trial(scenario, fills));
  }

  private counted({ steps }: Scenario, rig = this.rig): Rig {
    this.runs++;
    this.packets += steps.filter(({ kind }) => kind === "packet").length;
    return rig;
  }

  private play(
    { settings, steps }: Scenario,
    { patient, events, ends }: RunOptions,
    faults: Fault[],
  ): Ending {
    const { probe, rig, otherRig } = this;
    this.runs++;
    this.hasViolation = false;
    probe.beginRun();
    this.oracle?.copiesInUse.splice(0);
    probe.events = events;
    try {
      rig.prepare(settings);
      otherRig?.prepare(settings);
      for (const step of steps) {
        probe.patience = patient ? Infinity : PATIENCE;
        if (step.kind === "packet") this.send(step, faults);
        else rig.take(step);
        otherRig?.take(step);
        ends?.push(events?.length ?? 0);
        if (rig.fault === undefined && otherRig?.fault === undefined) continue;
        return rig.fault?.kind === "assume" || otherRig?.fault?.kind === "assume" ? "discarded" : "failed";
      }
      return "completed";
    } catch (error) {
      if (error instanceof Refusal) return "refused";
      if (error !== OVERRUN) throw error;
      ends?.push(events?.length ?? 0);
      return "overrun";
    } finally {
      probe.events = undefined;
    }
  }

  private send(packet: Packet, faults: Fault[]): void {
    const { rig, oracle, probe } = this;
    this.packets++;
    if (oracle === undefined) return rig.take(packet);
    const reached = probe.gather(() => rig.take(packet));
    if (rig.fault !== undefined) return;
    oracle.judgePacket(reached, (fault) => {
      this.hasViolation = true;
      if (!this.isKnown(fault)) faults.push(fault);
    });
  }

  /** Gives whether there was also an undefined read that may matter. */
  private addBuiltInFaults(faults: Fault[]): boolean {
    const { fault, device } = this.rig;
    const counts = (found: Fault) => this.subject.sought.has(found.kind) && !this.isKnown(found);
    const stop = fault && faultOfPacket(fault);
    if (stop !== undefined && counts(stop)) faults.push(stop);
    let isDoubtful = false;
    for (const hazard of device.hazards.keys()) {
      const found = this.faultOf(hazard);
      if (!counts(found)) continue;
      if (hazard.kind === "undefined") isDoubtful = true;
      else faults.push(found);
    }
    return isDoubtful;
  }

  private faultOf(hazard: Hazard): Fault {
    if (hazard.kind !== "undefined") return faultOfHazard(hazard);
    const fault = this.hazardFaults.get(hazard) ?? faultOfHazard(hazard);
    this.hazardFaults.set(hazard, fault);
    return fault;
  }
}
