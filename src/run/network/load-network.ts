import type { Pipeline } from "../../arch/architecture.js";
import { InputError, refuse, warningAt, type Diagnostic } from "../../base/diagnostics.js";
import type { Program } from "../../ir/program.js";
import { HeaderFormats } from "../../packet/formats.js";
import { resolveStatements, type ProgramScope } from "../../script/resolve-script.js";
import type { Script } from "../../script/syntax.js";
import type { TestCase } from "../../script/test-case.js";
import type { EmbeddedTarget } from "../../target/embedded/embedded-target.js";
import type { ProgramChoice } from "../choose-program.js";
import type { LoadedProgram } from "../programs.js";
import { DeclaredNetwork } from "./declared-network.js";
import { NetworkTarget } from "./network-target.js";

export interface NetworkSources {
  readonly file: string;
  /** Without a choice, it gives the test's own program. */
  readonly load: (choice: ProgramChoice | undefined) => LoadedProgram;
  /** What `--program` names. */
  readonly option: string | undefined;
  readonly embedded: EmbeddedTarget;
  /** Gets the files that are read, also if there are errors. */
  readonly inputs?: Set<string>;
}

export interface LoadedNetwork {
  readonly tests: readonly TestCase[];
  /** It has the tables and headers of all the programs, for reports. Only `target` can run the network. */
  readonly pipeline: Pipeline;
  readonly target: NetworkTarget;
  readonly warnings: readonly Diagnostic[];
}

function allPrograms({ pipelines }: DeclaredNetwork): Program | undefined {
  const programs = [...new Set(pipelines.values())].map(({ program }) => program);
  const [first] = programs;
  const blocks = programs.flatMap((program, index) =>
    [...program.blocks].map(([name, block]) => [`${index}.${name}`, block] as const),
  );
  return first && { ...first, blocks: new Map(blocks), tables: programs.flatMap(({ tables }) => tables) };
}

/** Within `on`, names are those of one switch. Outside, a packet may have the headers of any program. */
function changingScope(network: DeclaredNetwork): ProgramScope {
  let shared = { switches: -1, formats: new HeaderFormats() };
  return {
    get schema() {
      return network.scope.schema;
    },
    get catalog() {
      return network.scope.catalog;
    },
    actions: () => network.scope.actions(),
    get formats() {
      if (network.current !== undefined) return network.scope.formats;
      const switches = network.pipelines.size;
      if (shared.switches !== switches)
        shared = { switches, formats: new HeaderFormats(allPrograms(network)) };
      return shared.formats;
    },
  };
}

/** Such a switch is mostly a misspelt one. */
function unlinkedSwitches({ topology, spans }: DeclaredNetwork): Diagnostic[] {
  const linked = new Set(topology.links.flatMap(({ ends }) => ends.map(({ node }) => node)));
  const alone = topology.switches.size > 1 ? [...topology.switches].filter((name) => !linked.has(name)) : [];
  return alone.map((name) => warningAt(spans.get(name), `the switch ${name} has no link`));
}

/** The tests of a file that declares a network. Throws an `InputError`. */
export function loadNetwork(script: Script, sources: NetworkSources): LoadedNetwork {
  const { file, load, option, embedded, inputs = new Set() } = sources;
  const programs = new Map<string | undefined, LoadedProgram>();
  let unloadable: InputError | undefined;

  const network = new DeclaredNetwork((choice) => {
    if (unloadable !== undefined) throw unloadable;
    try {
      if (choice !== undefined) inputs.add(choice.path);
      const program = programs.get(choice?.path) ?? load(choice);
      programs.set(choice?.path, program);
      for (const part of program.files) inputs.add(part);
      return program.pipeline;
    } catch (error) {
      if (error instanceof InputError) unloadable = error;
      throw error;
    }
  }, inputs);

  let resolved: ReturnType<typeof resolveStatements>;
  try {
    resolved = resolveStatements(script, changingScope(network), network);
  } catch (error) {
    // The other errors mostly follow from a program that is missing.
    throw unloadable ?? error;
  }
  const [first] = network.pipelines.values();
  const program = allPrograms(network);
  if (first === undefined || program === undefined) refuse(file, "the network has no switch");
  const own = option ?? script.program?.path;
  if (own !== undefined && !programs.has(undefined)) {
    const where = option === undefined ? script.program?.span : file;
    refuse(where, `no switch would run '${own}', since each names a program of its own`);
  }
  const ofPrograms = new Set([...programs.values()].flatMap(({ warnings }) => warnings));
  return {
    tests: resolved.tests,
    pipeline: { ...first, program },
    target: new NetworkTarget(network, embedded),
    warnings: [...ofPrograms, ...resolved.warnings, ...unlinkedSwitches(network)],
  };
}
