import { Option } from "commander";
import type { ExternalOptions, ExternalTarget } from "../target/external/external-target.js";
import type { TargetSettings } from "../target/external/target-file.js";

export function targetOption(): Option {
  return new Option("--target <target>", "the external switch: simple_switch, or a target file");
}

/** Lends the target that `--target` names, and lets go of it whatever happens. */
export async function withTarget(
  written: string,
  options: ExternalOptions,
  use: (target: ExternalTarget, settings: TargetSettings) => Promise<void>,
): Promise<void> {
  const { readTargetSettings } = await import("../target/external/target-file.js");
  const { openTarget } = await import("../target/external/open-target.js");
  const settings = readTargetSettings(written);
  const target = await openTarget(settings, options);
  try {
    await use(target, settings);
  } finally {
    await target.close();
  }
}
