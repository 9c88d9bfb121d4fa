import { present } from "../../base/invariant.js";
import type { ProbeEvent } from "../../engine/runtime/probe.js";
import { align, eventsOfStep, type Trail } from "../judging/trail.js";
import { movedTo } from "../scenarios/matches.js";
import { withSetting, type Scenario } from "../scenarios/scenario.js";
import type { Gene } from "./genes.js";

// An edit often throws a packet off its way: it misses an entry that it hit, or two values that were equal are
// no longer. A repair changes something else to match, so that the edit is felt further on.

const MOST_REPAIRS = 4;
/** A narrower field equals an operand too often by chance. */
const LEAST_TELLING_WIDTH = 8;

export interface Attempt {
  readonly trail: Trail;
  /** For each event of the base, the same one here. */
  readonly twins: readonly (ProbeEvent | undefined)[];
}

export interface RepairOptions {
  /** The genes that may be changed. */
  readonly genes?: readonly Gene[];
  /** Gives one operand of the comparison at this position a value, if it knows how. */
  readonly setOperand?: (
    scenario: Scenario,
    position: number,
    operand: number,
    value: bigint,
  ) => Scenario | undefined;
  /** Brings an operand that has moved to `value` back, by a gene that has not been changed. */
  readonly restoreOperand?: RepairOptions["setOperand"];
  /** Only the events before this one are repaired. */
  readonly before?: number;
}

type LookupEvent = Extract<ProbeEvent, { kind: "lookup" }>;
type CompareEvent = Extract<ProbeEvent, { kind: "compare" }>;

function moveEntry(
  base: Scenario,
  edited: Scenario,
  was: LookupEvent,
  is: LookupEvent,
): Scenario | undefined {
  if (was.entry === undefined || is.entry !== undefined) return undefined;
  // The switch holds the very matches of the scenario, and edits keep the settings in their order.
  const { match: matched } = was.entry;
  const position = base.settings.findIndex(
    (setting) => setting.kind === "entry" && setting.match === matched,
  );
  const shift = base.settings.length - edited.settings.length;
  const same = edited.settings.findIndex((setting) => setting.kind === "entry" && setting.match === matched);
  const index = same === -1 && shift === 0 ? position : same;
  const entry = edited.settings[index];
  if (entry?.kind !== "entry") return undefined;
  const { keys } = is.site.table;
  const match = entry.match.map((field, at) => movedTo(field, present(keys[at]), present(is.key[at])));
  return withSetting(edited, index, { ...entry, match });
}

type ReplicationEvent = Extract<ProbeEvent, { kind: "group" | "session" }>;

function renumber(edited: Scenario, was: ReplicationEvent, is: ReplicationEvent): Scenario | undefined {
  const indexOf = (id: number) => edited.settings.findIndex((one) => one.kind === was.kind && one.id === id);
  const index = indexOf(was.id);
  const setting = edited.settings[index];
  if (setting === undefined || !("id" in setting) || indexOf(is.id) !== -1) return undefined;
  return withSetting(edited, index, { ...setting, id: is.id });
}

const earlierUses = new WeakMap<Trail, ReadonlyMap<number, number>>();

/** For the position of each use of a register cell, that of its latest use by an earlier packet. */
function earlierUsesIn(trail: Trail): ReadonlyMap<number, number> {
  const known = earlierUses.get(trail);
  if (known !== undefined) return known;
  const earlier = new Map<number, number>();
  const latest = new Map<string, number>();
  trail.ends.forEach((_, step) => {
    const start = trail.ends[step - 1] ?? 0;
    eventsOfStep(trail, step).forEach((event, at) => {
      if (event.kind !== "cell" || event.site.kind !== "register") return;
      const cell = `${event.site.name} ${event.index}`;
      const previous = latest.get(cell);
      if (previous !== undefined && previous < start) earlier.set(start + at, previous);
      latest.set(cell, start + at);
    });
  });
  earlierUses.set(trail, earlier);
  return earlier;
}

/** Of two packets that met in a cell, makes the one that stayed follow the other. */
function followCell(base: Trail, { trail, twins }: Attempt, position: number, { setOperand }: RepairOptions) {
  const earlier = setOperand && earlierUsesIn(base).get(position);
  if (setOperand === undefined || earlier === undefined) return undefined;
  const [was, first, second] = [base.events[position], twins[earlier], twins[position]];
  if (was?.kind !== "cell" || first?.kind !== "cell" || second?.kind !== "cell") return undefined;
  if (first.index === second.index) return undefined;
  return first.index === was.index
    ? setOperand(trail.scenario, earlier, 0, BigInt(second.index))
    : setOperand(trail.scenario, position, 0, BigInt(first.index));
}

function followOperand(edited: Scenario, was: CompareEvent, is: CompareEvent, genes: readonly Gene[]) {
  const old = was.left;
  if (old === 0n || old !== was.right || is.left === is.right || (is.left !== old && is.right !== old))
    return undefined;
  const gene = genes.find(
    (candidate) => candidate.width >= LEAST_TELLING_WIDTH && candidate.get(edited) === old,
  );
  return gene?.set(edited, BigInt.asUintN(gene.width, is.left === old ? is.right : is.left));
}

/** Moves the operand that stayed as far as the other has moved. */
function keepDistance(
  edited: Scenario,
  was: CompareEvent,
  is: CompareEvent,
  position: number,
  { setOperand }: RepairOptions,
) {
  const { site } = was;
  if (site.outcomeOf(was.left, was.right) === site.outcomeOf(is.left, is.right)) return undefined;
  if (is.left === was.left) return setOperand?.(edited, position, 0, was.left + is.right - was.right);
  return is.right === was.right
    ? setOperand?.(edited, position, 1, was.right + is.left - was.left)
    : undefined;
}

/** Makes up for the edit with another term of the same operand. */
function compensate(
  edited: Scenario,
  was: CompareEvent,
  is: CompareEvent,
  position: number,
  { restoreOperand }: RepairOptions,
) {
  if (was.left !== was.right || is.left === is.right) return undefined;
  if (is.right === was.right) return restoreOperand?.(edited, position, 0, is.left);
  return is.left === was.left ? restoreOperand?.(edited, position, 1, is.right) : undefined;
}

function nextRepair(base: Trail, { trail, twins }: Attempt, from: number, options: RepairOptions) {
  const { genes = [], before = base.events.length } = options;
  for (let index = from; index < before; index++) {
    const [was, is] = [base.events[index], twins[index]];
    let scenario: Scenario | undefined;
    if (was?.kind === "lookup" && is?.kind === "lookup")
      scenario = moveEntry(base.scenario, trail.scenario, was, is);
    else if (was?.site === "replication" && is?.site === "replication")
      scenario = renumber(trail.scenario, was, is);
    else if (was?.kind === "cell") scenario = followCell(base, { trail, twins }, index, options);
    else if (was?.kind === "compare" && is?.kind === "compare")
      scenario =
        keepDistance(trail.scenario, was, is, index, options) ??
        followOperand(trail.scenario, was, is, genes) ??
        compensate(trail.scenario, was, is, index, options);
    if (scenario !== undefined) return { scenario, index };
  }
  return undefined;
}

/** Runs an edit of the base's scenario, and repairs it as far as it can. */
export function runRepaired(
  record: (scenario: Scenario) => Trail,
  base: Trail,
  edited: Scenario,
  options: RepairOptions = {},
): Attempt {
  let trail = record(edited);
  let attempt = { trail, twins: align(base, trail) };
  for (let count = 0, from = 0; count < MOST_REPAIRS; count++) {
    const repair = nextRepair(base, attempt, from, options);
    if (repair === undefined) break;
    from = repair.index + 1;
    trail = record(repair.scenario);
    if (trail.ending === "refused") break;
    attempt = { trail, twins: align(base, trail) };
  }
  return attempt;
}
