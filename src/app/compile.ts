import { writeFile } from "../base/write-file.js";
import type { ProgramChoice } from "../run/choose-program.js";
import { loadProgram, type ProgramOptions } from "../run/programs.js";
import type { Word } from "../script/syntax.js";
import { readCompilerFlags, type CompilerFlags } from "./compiler-flags.js";
import { runInTurn } from "./exec/command.js";
import type { AppTarget } from "./package/manifest.js";
import type { Session } from "./session.js";

/** A target's program, and how to read it. */
export interface Build {
  readonly program: ProgramChoice;
  readonly options: ProgramOptions;
}

function wordsAt({ settings }: AppTarget, key: string): Word[] {
  const items = settings.get(key)?.list() ?? [];
  return items.map((item) => item.word());
}

async function writeP4Info(
  files: CompilerFlags["p4infoFiles"],
  build: Build,
  session: Session,
): Promise<void> {
  if (!session.options.exec) {
    for (const { text, span } of files) {
      session.warn(
        span,
        `'${text}' is written only for the commands of --exec`,
        "'stf p4info' writes a P4Info to keep",
      );
    }
    return;
  }
  const { buildP4Info } = await import("../p4runtime/p4info/build.js");
  const { P4InfoSchema } = await import("../p4runtime/generated/p4info_pb.js");
  const { formatMessage, formatOfFile } = await import("../p4runtime/formats.js");
  const p4info = buildP4Info(loadProgram(build.program, build.options).pipeline);
  for (const { text, span, format = formatOfFile(text) } of files) {
    writeFile(session.workspace.resolve(text), formatMessage(P4InfoSchema, p4info, format), span);
  }
}

/** What every target begins with: `load` reads the program, between the commands that stand around it. */
export async function compile<Loaded>(
  target: AppTarget,
  session: Session,
  load: (build: Build) => Loaded,
): Promise<Loaded> {
  const { workspace } = session;
  const flags = readCompilerFlags(wordsAt(target, "compiler-flags"));
  const before = wordsAt(target, "run-before-compile");
  const after = wordsAt(target, "run-after-compile");
  session.warnings.push(...flags.warnings);
  const build: Build = {
    program: { path: workspace.resolve(target.program.text), span: target.program.span },
    options: {
      language: flags.language ?? target.language,
      includePaths: flags.includePaths.map((folder) => workspace.resolve(folder)),
      defines: flags.defines,
    },
  };
  await runInTurn(before, "run-before-compile", session);
  try {
    const loaded = load(build);
    if (flags.p4infoFiles.length > 0) await writeP4Info(flags.p4infoFiles, build, session);
    return loaded;
  } finally {
    // As under p4app, these run even if the program is refused.
    await runInTurn(after, "run-after-compile", session);
  }
}
