// Finds out whether undefined values matter, by running again with other values for them.
import { allOnes } from "../base/bits.js";
import { present } from "../base/invariant.js";
import { Random } from "../base/random.js";
import type { Hazard, PacketFault } from "../engine/datapath.js";
import type { ProbeEvent } from "../engine/runtime/probe.js";
import type { FieldMatch } from "../ir/match.js";
import type { Cell, Digest, Output, ProbedSwitch } from "../target/embedded/probed-switch.js";

/** What each undefined read gives. Those that are left out give what they always do. */
export type Fills = ReadonlyMap<Hazard, bigint>;

/** All that can be seen of a run from outside the switch. */
export interface Behaviour {
  readonly outputs: readonly Output[];
  readonly digests: readonly Digest[];
  /** The cells that the run used, at its end. */
  readonly cells: readonly Cell[];
  readonly fault: PacketFault | undefined;
}

export interface Trial extends Behaviour {
  readonly reads: readonly Hazard[];
  /** Each value that the program compared or looked up, with one that would have met it. */
  readonly pairs: readonly (readonly [seen: bigint, wanted: bigint])[];
}

/** Yields the fills for each run that it needs, and is given what came of it. */
export type Inquiry<Answer> = Generator<Fills, Answer, Trial>;

const MOST_TRIALS = 48;
const MOST_ENTRIES = 8;

/** A value that an entry matches. */
function valueMatching(match: FieldMatch): bigint {
  return match.kind === "range" ? match.low : match.value;
}

function pairsOf(event: ProbeEvent, device: ProbedSwitch): Trial["pairs"] {
  if (event.kind === "lookup") {
    const entries = device.state.table(event.site.table.name).entries().slice(0, MOST_ENTRIES);
    return entries.flatMap(({ match }) =>
      match.map((field, index) => [present(event.key[index]), valueMatching(field)] as const),
    );
  }
  if (event.kind !== "compare") return [];
  const { left, right } = event;
  const steps = event.site.spec.isOrdering ? [0n, 1n, -1n] : [0n];
  return steps.flatMap((step) => [[left, right + step] as const, [right, left + step] as const]);
}

/** What a switch has just done, with its probe recording. */
export function trialOf(device: ProbedSwitch, fault: PacketFault | undefined): Trial {
  const { outputs, digests, hazards, probe } = device;
  const cells = probe.cellArrays.map((array, at) => device.cell(array, present(probe.cellIndexes[at])));
  const reads = [...hazards.keys()].filter(({ kind }) => kind === "undefined");
  const pairs = (probe.events ?? []).flatMap((event) => pairsOf(event, device));
  return { outputs, digests, cells, fault, reads, pairs };
}

function sameOutput(first: Output, second: Output | undefined): boolean {
  return (
    first.input === second?.input &&
    first.port === second.port &&
    Buffer.compare(first.bytes, second.bytes) === 0
  );
}

function sameOutputs(first: readonly Output[], second: readonly Output[]): boolean {
  return first.length === second.length && first.every((output, index) => sameOutput(output, second[index]));
}

/** A cell that holds 0 is as good as one that was never used. */
function stateText({ digests, cells, fault }: Behaviour): string {
  const used = cells.filter(({ values }) => values.some((value) => value !== 0n));
  return [
    ...digests.map(({ name, fields }) => `${name}(${fields.map(({ value }) => value).join()})`),
    ...[...new Set(used.map(({ name, index, values }) => `${name}[${index}]=${values.join()}`))].sort(),
    fault && `${fault.kind} ${fault.span.line}`,
  ].join("\n");
}

function behaveAlike(first: Behaviour, second: Behaviour): boolean {
  // What the program assumes does not happen.
  if (first.fault?.kind === "assume" || second.fault?.kind === "assume") return true;
  return sameOutputs(first.outputs, second.outputs) && stateText(first) === stateText(second);
}

function onesOf(read: Hazard): bigint {
  return allOnes(read.width ?? 0);
}

/** The fills that are worth a try whatever the program does with them. */
function firstFills(reads: readonly Hazard[]): Fills[] {
  const random = new Random(0);
  const all = (valueOf: (read: Hazard) => bigint) => new Map(reads.map((read) => [read, valueOf(read)]));
  const anyValue = (read: Hazard) => random.between(0n, onesOf(read));
  return [all(anyValue), all(onesOf), all(() => 1n), all(() => 0n), all(anyValue)];
}

/** Fills under which a comparison or a lookup that saw an undefined value should go another way. */
function* followUps(fills: Fills, trial: Trial, usual: Trial): Generator<Fills> {
  const usualValues = new Set(usual.pairs.map(([seen]) => seen));
  for (const [read, fill] of fills) {
    for (const [seen, wanted] of trial.pairs) {
      const stemsFromIt = seen === fill || !usualValues.has(seen);
      if (!stemsFromIt || seen === wanted) continue;
      yield new Map(fills).set(read, (fill + wanted - seen) & onesOf(read));
    }
  }
  const unfilled = trial.reads.filter((read) => !fills.has(read));
  if (unfilled.length === 0) return;
  for (const more of firstFills(unfilled)) yield new Map([...fills, ...more]);
}

/** Runs with other values for `reads`, until `see` has seen enough. Gives the fills of that run. */
function* explore(
  usual: Trial,
  reads: readonly Hazard[],
  see: (trial: Trial) => boolean,
): Inquiry<Fills | undefined> {
  const skipped = new Set(usual.reads.filter((read) => !reads.includes(read)));
  const first = firstFills(reads);
  const later: Fills[][] = [];
  const tried = new Set<string>();
  while (tried.size < MOST_TRIALS) {
    // The follow-ups of each run take turns, so that a chain of conditions is followed as well as a row of them.
    const turn = first.length > 0 ? first : later.shift();
    const fills = turn?.shift();
    if (turn === undefined || fills === undefined) break;
    if (turn !== first && turn.length > 0) later.push(turn);
    const identity = [...fills.values()].join();
    if (tried.has(identity)) continue;
    tried.add(identity);
    const trial = yield fills;
    if (see(trial)) return fills;
    const relevant = { ...trial, reads: trial.reads.filter((read) => !skipped.has(read)) };
    const next: Fills[] = [];
    for (const followUp of followUps(fills, relevant, usual)) {
      if (next.push(followUp) === MOST_TRIALS) break;
    }
    if (next.length > 0) later.push(next);
  }
  return undefined;
}

/** The first read that matters, among those that `suspects` accepts. */
export function* readThatMatters(
  suspects: (read: Hazard) => boolean = () => true,
): Inquiry<Hazard | undefined> {
  const usual = yield new Map();
  const reads = usual.reads.filter(suspects);
  if (reads.length === 0) return undefined;
  let fills = yield* explore(usual, reads, (trial) => !behaveAlike(usual, trial));
  if (fills === undefined) return undefined;
  for (const read of [...fills.keys()].reverse()) {
    const fewer: Map<Hazard, bigint> = new Map(fills);
    fewer.delete(read);
    if (fewer.size > 0 && !behaveAlike(usual, yield fewer)) fills = fewer;
  }
  return reads.find((read) => fills.has(read));
}

/** How far the packets that leave rest on undefined values. */
export interface UndefinedOutputs {
  /** For each packet that leaves, the bits that can be otherwise. */
  readonly masks: readonly Uint8Array[];
  /** The first input for which even the number, ports or lengths of the packets that leave can be otherwise. */
  readonly firstUnsettledInput: number | undefined;
}

export function* undefinedOutputs(): Inquiry<UndefinedOutputs> {
  const usual = yield new Map();
  const masks = usual.outputs.map(({ bytes }) => new Uint8Array(bytes.length));
  let unsettled = Infinity;
  function see({ outputs }: Trial): boolean {
    for (let index = 0; index < Math.max(outputs.length, usual.outputs.length); index++) {
      const [was, is] = [usual.outputs[index], outputs[index]];
      if (
        !was ||
        !is ||
        was.input !== is.input ||
        was.port !== is.port ||
        was.bytes.length !== is.bytes.length
      ) {
        unsettled = Math.min(unsettled, was?.input ?? Infinity, is?.input ?? Infinity);
        break;
      }
      const mask = present(masks[index]);
      was.bytes.forEach((byte, at) => (mask[at] = (mask[at] ?? 0) | (byte ^ (is.bytes[at] ?? 0))));
    }
    return false;
  }
  if (usual.reads.length > 0) {
    yield* explore(usual, usual.reads, see);
    // What is computed from an undefined value, such as a checksum, shows each of its bits only now and then.
    const random = new Random(1);
    for (let round = 0; round < 24; round++) {
      see(yield new Map(usual.reads.map((read) => [read, random.between(0n, onesOf(read))])));
    }
  }
  return { masks, firstUnsettledInput: unsettled === Infinity ? undefined : unsettled };
}

export function answer<Answer>(inquiry: Inquiry<Answer>, run: (fills: Fills) => Trial): Answer {
  let step = inquiry.next();
  while (!step.done) step = inquiry.next(run(step.value));
  return step.value;
}
