import { errorAt, InputError, refuse, type Diagnostic } from "../base/diagnostics.js";
import { watchMemory } from "../base/memory.js";
import { formatLocation, locationOf } from "../base/source.js";
import { Catalog } from "../control/catalog.js";
import type { Schema } from "../ir/resources.js";
import { HeaderFormats } from "../packet/formats.js";
import { allActions } from "./all-actions.js";
import { Constants } from "./constants.js";
import { formOf } from "./families.js";
import type { NetworkScope } from "./network-scope.js";
import { Problems, rethrowAt } from "./problems.js";
import { Resolution, type FileScope } from "./resolution.js";
import type { Script, Statement, StatementOf } from "./syntax.js";
import type { Step, TestCase } from "./test-case.js";

type TestStatement = StatementOf<"test">;

/** Joins a test's steps to the set-up only while it is in use, since a set-up may have millions. */
function joiner(setUp: readonly Step[]): (own: readonly Step[]) => readonly Step[] {
  let latest: { own: readonly Step[]; all: readonly Step[] } | undefined;
  return (own) => {
    if (latest?.own !== own) latest = { own, all: setUp.concat(own) };
    return latest.all;
  };
}

/** Gives the steps of a named test, or its errors. */
function resolveTest(statement: TestStatement, setUp: Resolution, join: ReturnType<typeof joiner>): TestCase {
  const { span, body, errors } = statement;
  const name = statement.name.text;
  if (errors.length > 0) return { name, span, steps: [], errors };
  const resolution = new Resolution(setUp.file, new Problems([], setUp.problems.warnings), setUp);
  try {
    resolution.resolveBlock(body);
    resolution.problems.throwIfAny();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { name, span, steps: [], errors: error.diagnostics };
  }
  const own = resolution.steps;
  return {
    name,
    span,
    get steps() {
      return join(own);
    },
  };
}

function claimName(statement: TestStatement, taken: Map<string, TestStatement>): void {
  const { text, span } = statement.name;
  const first = taken.get(text);
  if (first !== undefined) {
    refuse(span, `there is a test "${text}" already`, `${formatLocation(locationOf(first.span))} has it`);
  }
  taken.set(text, statement);
}

function outsideTests({ span }: Statement): InputError {
  const hint = "move it into a test, or above the first one, where it sets up all of them";
  return new InputError([errorAt(span, "this statement belongs to no test", hint)]);
}

/** The names that a program gives to a test. */
export type ProgramScope = Pick<FileScope, "schema" | "catalog" | "actions" | "formats">;

export interface ResolvedScript {
  readonly tests: TestCase[];
  readonly warnings: readonly Diagnostic[];
}

export function programScopeOf(schema: Schema): ProgramScope {
  let actions: ReturnType<typeof allActions> | undefined;
  return {
    schema,
    catalog: new Catalog(schema),
    actions: () => (actions ??= allActions(schema.program)),
    formats: new HeaderFormats(schema.program),
  };
}

function resolveOne(statement: Statement, resolution: Resolution): void {
  watchMemory(statement.span);
  try {
    formOf(statement).resolve(statement, resolution);
  } catch (error) {
    rethrowAt(statement.span, error);
  }
}

/**
 * Looks up a script's names in a program and checks its values. A named test keeps its own errors. Any others
 * are thrown together, in an `InputError`.
 */
export function resolveScript(script: Script, schema: Schema): ResolvedScript {
  return resolveStatements(script, programScopeOf(schema));
}

/** In a network, `scope` changes with the switch, so it is read at each use. */
export function resolveStatements(
  script: Script,
  scope: ProgramScope,
  network?: NetworkScope,
): ResolvedScript {
  const problems = new Problems();
  const shared = { constants: new Constants(), network, repeated: 0, resolveOne };
  const setUp = new Resolution(Object.assign(scope, shared), problems);
  const join = joiner(setUp.steps);
  const names = new Map<string, TestStatement>();
  const tests: TestCase[] = [];
  for (const statement of script.statements) {
    if (statement.kind === "test") {
      problems.attempt(() => claimName(statement, names));
      tests.push(resolveTest(statement, setUp, join));
    } else if (tests.length === 0 || statement.kind === "const") {
      setUp.resolve(statement);
    } else {
      problems.note(outsideTests(statement));
    }
  }
  problems.throwIfAny();
  return { tests: tests.length > 0 ? tests : [{ steps: setUp.steps }], warnings: problems.warnings };
}
