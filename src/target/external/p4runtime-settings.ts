import * as v from "valibot";
import { resolveFrom } from "../../base/files.js";
import { COMMON_SETTINGS, TEXT } from "./settings.js";

const WHOLE = "a whole number that is not negative";
const ID = v.pipe(v.number(WHOLE), v.safeInteger(WHOLE), v.minValue(0, WHOLE));
const PORT = v.pipe(v.string(), v.regex(/^(0|[1-9]\d{0,8})$/, "a port's number"));
const ADDRESS = v.pipe(
  v.string(),
  v.regex(/^(\[[\da-f:.]+\]|[\w.-]+):\d{1,5}$/i, "a host and a port, as in HOST:9559"),
);

/** How packets get in and out. */
const PORTS = v.variant("via", [
  /** Each port's number, with the Linux interface at the other end of its cable. */
  v.strictObject({ via: v.literal("interfaces"), interfaces: v.record(PORT, TEXT), cpuPort: v.optional(ID) }),
  /** By packet-out and packet-in, with the names of the metadata fields that hold the port. */
  v.strictObject({ via: v.literal("controller"), packetOutPort: TEXT, packetInPort: TEXT }),
  /** By the port service of `stf serve`. */
  v.strictObject({ via: v.literal("serve") }),
]);

/** Paths are relative to `file`, the target file. */
export function p4RuntimeSettings(file: string) {
  const path = v.pipe(
    TEXT,
    v.transform((written) => resolveFrom(file, written)),
  );
  return v.strictObject({
    ...COMMON_SETTINGS,
    kind: v.literal("p4runtime"),
    address: ADDRESS,
    deviceId: v.optional(ID, 1),
    electionId: v.optional(ID, 1),
    tls: v.optional(
      v.strictObject({
        ca: v.optional(path),
        certificate: v.optional(path),
        key: v.optional(path),
        serverName: v.optional(TEXT),
      }),
    ),
    pipeline: v.optional(v.picklist(["load", "keep"]), "load"),
    /** What to load in place of the test's own program. */
    p4info: v.optional(path),
    deviceConfig: v.optional(path),
    ports: PORTS,
  });
}

export type P4RuntimeSettings = v.InferOutput<ReturnType<typeof p4RuntimeSettings>>;
