import path from "node:path";
import * as v from "valibot";
import { resolveFrom } from "../../base/files.js";
import { COMMON_SETTINGS, TEXT } from "../external/settings.js";

/** Paths are relative to `file`, the target file. */
export function simpleSwitchSettings(file: string) {
  // As in a shell, only a name without a slash is sought on PATH.
  const executable = v.pipe(
    TEXT,
    v.transform((written) => (written.includes("/") ? path.resolve(resolveFrom(file, written)) : written)),
  );
  return v.strictObject({
    ...COMMON_SETTINGS,
    kind: v.literal("simple_switch"),
    command: v.optional(executable, "simple_switch"),
    /** The switch's own options, which stand after `--`. */
    arguments: v.optional(v.array(TEXT), []),
    compiler: v.optional(executable),
  });
}

export type SimpleSwitchSettings = v.InferOutput<ReturnType<typeof simpleSwitchSettings>>;
