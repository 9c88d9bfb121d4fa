import type { Pipeline } from "../arch/architecture.js";
import { refuse, Refusal, warningAt, type Diagnostic } from "../base/diagnostics.js";
import { realPathOf } from "../base/write-file.js";
import type { ControlOperation } from "../control/operations.js";
import { SwitchState } from "../engine/state/switch-state.js";
import type { FieldMatch } from "../ir/match.js";
import type { Table } from "../ir/program.js";
import { loadProgram, type ProgramOptions } from "../run/programs.js";
import type { Property } from "../script/properties/property.js";
import { readScript } from "../script/read-script.js";
import { resolveScript } from "../script/resolve-script.js";
import type { Script } from "../script/syntax.js";
import type { Step } from "../script/test-case.js";
import { applyOperation } from "../target/embedded/apply-operation.js";
import { Counterparts } from "./judging/counterparts.js";
import { BUILT_IN_FAULTS, type BuiltInFault, type Fault } from "./judging/fault.js";
import { EVERYTHING, NOTHING, Vocabulary } from "./scenarios/vocabulary.js";

/** What to search, as plain data, so that every thread can load it. */
export interface SubjectFiles {
  readonly program: string;
  readonly options: ProgramOptions;
  readonly setup?: string;
  readonly against?: string;
  /** The built-in faults that are not sought. */
  readonly allowed?: readonly BuiltInFault[];
  readonly coversByPassing?: boolean;
}

export interface Side {
  readonly pipeline: Pipeline;
  /** Done to the switch before every scenario. */
  readonly setup: readonly ControlOperation[];
}

/** A program, with all that says what to try on it and what counts as a fault. */
export interface Subject extends Side {
  readonly vocabulary: Vocabulary;
  /** The entries that no scenario makes: those of the programs and of the set-up. */
  readonly fixedEntries: ReadonlyMap<Table, readonly { readonly match: readonly FieldMatch[] }[]>;
  readonly sought: ReadonlySet<Fault["kind"]>;
  readonly properties: readonly Property[];
  /** Whether a property that never applies is no failure. */
  readonly ignoresUnapplied: boolean;
  /** Whether what only failing scenarios have reached is still to be sought, as a suite of tests needs it. */
  readonly coversByPassing: boolean;
  /** With another program to go by, only differences and violated properties are faults. */
  readonly against?: Side & { readonly counterparts: Counterparts };
}

interface SubjectParts {
  readonly setup?: readonly ControlOperation[];
  readonly against?: Subject["against"];
  readonly allowed?: readonly BuiltInFault[];
  readonly coversByPassing?: boolean;
  /** The statements of the set-up that say what must hold. */
  readonly demands?: readonly Step[];
}

function fixedEntriesOf({ pipeline, setup }: Side) {
  return pipeline.program.tables.map((table) => {
    const added = setup.flatMap((step) =>
      step.kind === "insertEntry" && step.table === table.name ? [step.key] : [],
    );
    return [table, [...table.entries, ...added]] as const;
  });
}

/** If a set-up sets anything, scenarios set nothing. */
export function subjectOf(pipeline: Pipeline, parts: SubjectParts = {}): Subject {
  const { setup = [], against, allowed = [], demands = [], coversByPassing = false } = parts;
  const sides = against === undefined ? [{ pipeline, setup }] : [{ pipeline, setup }, against];
  return {
    pipeline,
    setup,
    against,
    coversByPassing,
    properties: demands.filter((step) => step.kind === "property"),
    ignoresUnapplied: demands.some(({ kind }) => kind === "ignoreUnapplied"),
    vocabulary: new Vocabulary(pipeline, setup.length > 0 ? NOTHING : (against?.counterparts ?? EVERYTHING)),
    fixedEntries: new Map(sides.flatMap(fixedEntriesOf)),
    sought: new Set(BUILT_IN_FAULTS.filter((kind) => !allowed.includes(kind))),
  };
}

function isDemand({ kind }: Step): boolean {
  return kind === "property" || kind === "ignoreUnapplied";
}

/** Refuses what a switch would refuse, at its line. */
function readSetup(script: Script, pipeline: Pipeline, warnings: Diagnostic[]): SubjectParts {
  const resolved = resolveScript(script, pipeline);
  warnings.push(...resolved.warnings);
  const hint = "give tests and captures with --from";
  const state = new SwitchState(pipeline, 0);
  const setup = resolved.tests.flatMap(({ name, span, steps }) => {
    if (name !== undefined) refuse(span, "a set-up can hold no test", hint);
    return steps.flatMap((step) => {
      if (step.kind === "print" || isDemand(step)) return [];
      if (step.kind !== "control")
        return refuse(step.span, "a set-up can only set the switch up, and state properties", hint);
      try {
        applyOperation(state, step.operation);
      } catch (error) {
        if (error instanceof Refusal) refuse(step.span, error.message, error.hint);
        throw error;
      }
      return step.show === undefined ? [step.operation] : [];
    });
  });
  return { setup, demands: resolved.tests.flatMap(({ steps }) => steps.filter(isDemand)) };
}

/** Throws an `InputError` if a file cannot be loaded. */
export function loadSubject(files: SubjectFiles): { subject: Subject; warnings: readonly Diagnostic[] } {
  const warnings: Diagnostic[] = [];
  const script = files.setup === undefined ? undefined : readScript(files.setup);
  if (script?.program !== undefined && realPathOf(script.program.path) !== realPathOf(files.program)) {
    const message = `the set-up names another program than '${files.program}', so no test that includes it will run`;
    warnings.push(warningAt(script.program.span, message, "take this line out of the set-up"));
  }

  function load(path: string): Side & SubjectParts {
    const { pipeline, warnings: own } = loadProgram({ path }, files.options);
    warnings.push(...own);
    const { setup = [], demands } = script === undefined ? {} : readSetup(script, pipeline, warnings);
    return { pipeline, setup, demands };
  }

  const { pipeline, setup, demands } = load(files.program);
  const other = files.against === undefined ? undefined : load(files.against);
  const against = other && { ...other, counterparts: new Counterparts(pipeline, other.pipeline) };
  if (against !== undefined && setup.length === 0) warnings.push(...against.counterparts.unset);
  warnings.push(...(against?.counterparts.uncompared ?? []));
  const { allowed, coversByPassing } = files;
  return { subject: subjectOf(pipeline, { setup, demands, against, allowed, coversByPassing }), warnings };
}
