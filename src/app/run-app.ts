import { setImmediate as turn } from "node:timers/promises";
import { errorAt, refuse } from "../base/diagnostics.js";
import { planFiles } from "../run/plan.js";
import { checkProgram, loadProgram } from "../run/programs.js";
import { diagnosticsOf, resultOf, type Status, type TestResult } from "../run/result.js";
import { FileRunner } from "../run/run-file.js";
import { compile, type Build } from "./compile.js";
import { MANIFEST, readTarget, type AppTarget } from "./package/manifest.js";
import { Session, type AppOptions } from "./session.js";

const PACKETS_PER_TURN = 1024;

/** Carries a program's verdict out of `compile`. */
class InvalidProgram extends Error {
  constructor(readonly result: TestResult) {
    super("the program is not valid");
  }
}

async function checkOnly(target: AppTarget, session: Session): Promise<TestResult> {
  const check = ({ program, options }: Build) => {
    const result = checkProgram(program.path, options);
    if (result.status !== "passed") throw new InvalidProgram(result);
    return result;
  };
  try {
    return await compile(target, session, check);
  } catch (error) {
    if (error instanceof InvalidProgram) return error.result;
    throw error;
  }
}

/** A test never waits, so it must pause now and then for Ctrl-C to be heard. */
function heedInterrupt(session: Session): () => Promise<void> | undefined {
  let packets = 0;
  const listen = async () => {
    await turn();
    if (session.isInterrupted) refuse(undefined, "the test was stopped");
  };
  return () => (++packets % PACKETS_PER_TURN === 0 ? listen() : undefined);
}

async function runStf(target: AppTarget, session: Session): Promise<TestResult[]> {
  const file = session.workspace.resolve(target.settings.require("test").word().text);
  const { program, options } = await compile(target, session, (build) => build);
  const { seed, namedPortsOnly, traces } = session.options;
  const runner = new FileRunner(
    { ...options, program: program.path, seed, namedPortsOnly, traces },
    { afterPacket: heedInterrupt(session) },
  );
  const results: TestResult[] = [];
  for (const planned of planFiles([{ file, named: true }], program.path)) {
    for await (const event of runner.run(planned)) {
      if (event.kind === "result") results.push(event.result);
      if (session.isInterrupted && results.length > 0) return results;
    }
  }
  return results;
}

async function runTarget(target: AppTarget, session: Session, whole: TestResult): Promise<TestResult[]> {
  if (target.backend === "stf") return runStf(target, session);
  if (target.backend === "compile-bmv2") {
    const { status, diagnostics } = await checkOnly(target, session);
    return [{ ...whole, status, diagnostics }];
  }
  const { planNetwork, runNetwork } = await import("./network/run-network.js");
  const plan = planNetwork(target, session);
  const { pipeline, warnings } = await compile(target, session, (build) =>
    loadProgram(build.program, build.options),
  );
  session.warnings.push(...warnings);
  await runNetwork(plan, pipeline, session);
  return [whole];
}

function statusOf(own: Status, session: Session): Status {
  if (own === "error" || session.isInterrupted) return "error";
  if (session.failures.length > 0) return "failed";
  return own === "passed" && session.notRun.length > 0 ? "skipped" : own;
}

/** No result of a target passes unless all of the target has. The first tells why. */
function withFindings(result: TestResult, isFirst: boolean, session: Session): TestResult {
  const status = statusOf(result.status, session);
  if (!isFirst) return { ...result, status };
  const interruption = session.isInterrupted ? [errorAt(undefined, "the run was interrupted")] : [];
  return {
    ...result,
    status,
    diagnostics: [...session.warnings, ...result.diagnostics, ...session.notRun, ...interruption],
    failures: [...result.failures, ...session.failures],
    omittedFailures: result.omittedFailures + session.omittedFailures,
  };
}

/** Runs one target of a package. Whatever goes wrong is in a result, and nothing is left running. */
export async function runApp(given: string, options: AppOptions): Promise<TestResult[]> {
  const session = new Session(given, options);
  const { workspace } = session;
  let whole = resultOf(given, "passed", []);
  let results: TestResult[];
  try {
    await workspace.open(options.exec);
    const target = readTarget(workspace.resolve(options.manifest ?? MANIFEST), options.target);
    whole = { ...whole, name: target.name };
    session.warnings.push(...target.warnings);
    results = await runTarget(target, session, whole);
  } catch (error) {
    results = [{ ...whole, status: "error", diagnostics: diagnosticsOf(error, given) }];
  }
  const leftBehind = await session.end();
  if (leftBehind.length > 0) results.push({ ...whole, status: "error", diagnostics: leftBehind });
  return workspace.shown(results.map((result, index) => withFindings(result, index === 0, session)));
}
