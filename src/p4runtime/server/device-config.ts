import { fromBinary } from "@bufbuild/protobuf";
import type { Pipeline } from "../../arch/architecture.js";
import { BUILT_IN_INCLUDES, loadPipeline } from "../../arch/architectures.js";
import { decodeText } from "../../base/text.js";
import { compileBmv2Json } from "../../frontend/bmv2/index.js";
import { compileSource } from "../../frontend/load.js";
import { P4DeviceConfigSchema } from "../generated/device_config_pb.js";
import { invalid } from "../status.js";

/** What diagnostics call the program. */
const NAME = "device config";

/** The tags with which a `P4DeviceConfig` can begin. They are control characters, so no text does. */
const WRAPPER_TAGS = [0x08, 0x12, 0x1a];

/** The program's own bytes, without any `P4DeviceConfig` around them. */
export function unwrap(config: Uint8Array): Uint8Array {
  if (!WRAPPER_TAGS.includes(config[0] ?? 0)) return config;
  try {
    return fromBinary(P4DeviceConfigSchema, config).deviceData;
  } catch {
    return invalid("the device config is not BMv2 JSON, P4 source or a P4DeviceConfig");
  }
}

/** Loads BMv2 JSON or P4 source that a client has sent. It reads no file. */
export function loadDeviceConfig(bytes: Uint8Array): Pipeline {
  const source = { path: NAME, text: decodeText(Buffer.from(bytes), NAME), remote: true };
  const options = { includePaths: [], defines: [], builtInIncludes: BUILT_IN_INCLUDES };
  const { program } = /^\s*\{/.test(source.text) ? compileBmv2Json(source) : compileSource(source, options);
  return loadPipeline(program ?? invalid("the program in the device config has no 'main'"));
}
