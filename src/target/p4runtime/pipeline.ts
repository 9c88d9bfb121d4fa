// What a device is given to run, or is taken to run.
import { BUILT_IN_INCLUDES } from "../../arch/architectures.js";
import { refuse } from "../../base/diagnostics.js";
import { readBytes, readSource } from "../../base/files.js";
import { preprocessProgram } from "../../frontend/load.js";
import { readMessage } from "../../p4runtime/formats.js";
import { P4InfoSchema, type P4Info } from "../../p4runtime/generated/p4info_pb.js";
import { buildP4Info } from "../../p4runtime/p4info/build.js";
import type { LoadableProgram } from "../external/device.js";
import type { ProgramFile } from "../target.js";
import { DeviceRefusal } from "./client/channel.js";
import type { Session } from "./client/session.js";

export interface PipelineChoice {
  readonly pipeline: "load" | "keep";
  /** The paths of what stands in for the program's own. */
  readonly p4info?: string | undefined;
  readonly deviceConfig?: string | undefined;
}

export interface DevicePipeline {
  readonly p4info: P4Info;
  /** Absent if the device keeps what it runs. */
  readonly deviceConfig: Uint8Array | undefined;
}

/** A device has none of the user's files, so source that needs any is sent preprocessed. */
function deviceConfigOf(file: ProgramFile): Uint8Array {
  const source = readSource(file.path);
  if (/\.json$/i.test(file.path)) return Buffer.from(source.text);
  const { tokens, files } = preprocessProgram(source, { ...file, builtInIncludes: BUILT_IN_INCLUDES });
  if (files.length === 1 && file.defines.length === 0) return Buffer.from(source.text);
  const words = tokens.map(({ text, startsLine, spaceBefore }) => {
    if (startsLine) return `\n${text}`;
    return spaceBefore ? ` ${text}` : text;
  });
  return Buffer.from(words.join(""));
}

async function p4infoOfDevice(session: Session): Promise<P4Info> {
  const hint = "load a pipeline, or give its 'p4info'";
  const p4info = await session.readP4Info().catch((error: unknown) => {
    if (!(error instanceof DeviceRefusal)) throw error;
    return refuse(undefined, `cannot read the device's P4Info: ${error.message}`, hint);
  });
  return p4info ?? refuse(undefined, "the device has no pipeline", hint);
}

export async function pipelineFor(
  session: Session,
  choice: PipelineChoice,
  program: LoadableProgram,
): Promise<DevicePipeline> {
  const given = choice.p4info === undefined ? undefined : readMessage(P4InfoSchema, choice.p4info);
  if (choice.pipeline === "keep") {
    if (choice.deviceConfig !== undefined)
      refuse(undefined, "a device that keeps its pipeline takes no 'deviceConfig'");
    return { p4info: given ?? (await p4infoOfDevice(session)), deviceConfig: undefined };
  }
  const deviceConfig =
    choice.deviceConfig === undefined ? deviceConfigOf(program.file) : readBytes(choice.deviceConfig);
  return { p4info: given ?? buildP4Info(program.pipeline), deviceConfig };
}
