import { refuse } from "../../base/diagnostics.js";
import type { Positions } from "./document.js";
import type { HeaderField, HeaderType } from "./header-types.js";
import type { FieldName } from "./operand-schema.js";
import type { Config } from "./schema.js";

const REQUIRED = ["ingress_port", "egress_spec", "egress_port", "instance_type", "packet_length"];

/** The pipeline reads these as machine words. */
const NARROW = [...REQUIRED, "mcast_grp", "egress_rid", "priority"];

/** Where simple_switch looks for each of v1model's standard fields, unless an alias points elsewhere. */
const HOMES: Readonly<Record<string, readonly string[]>> = {
  standard_metadata: [...REQUIRED, "parser_error", "checksum_error"],
  intrinsic_metadata: [
    ...["ingress_global_timestamp", "egress_global_timestamp"],
    ...["mcast_grp", "egress_rid", "priority"],
  ],
  queueing_metadata: ["enq_timestamp", "enq_qdepth", "deq_timedelta", "deq_qdepth"],
};

/** A metadata field that the pipeline reads or sets, and v1model's name for it. */
export interface StandardField {
  readonly name: string;
  readonly header: string;
  readonly field: HeaderField;
}

export function findStandardFields(
  config: Config,
  positions: Positions,
  metadata: ReadonlyMap<string, HeaderType>,
): StandardField[] {
  const aliases = new Map<string, FieldName>(config.field_aliases);
  const found: StandardField[] = [];
  for (const [home, names] of Object.entries(HOMES)) {
    for (const name of names) {
      const alias = aliases.get(`${home}.${name}`);
      const [header, fieldName] = alias ?? [home, name];
      const field = metadata.get(header)?.fieldsByName.find(fieldName);
      const fail: (cause: string) => never = (cause) =>
        refuse(
          alias ? positions.inJson(alias) : positions.inJson(config.headers),
          `'${home}.${name}' ${cause}`,
        );
      if (field === undefined) {
        if (alias || REQUIRED.includes(name)) fail("must be a metadata field, but there is no such field");
        continue;
      }
      if (field.type.kind !== "bits") fail("must have a fixed width");
      if (NARROW.includes(name) && field.type.width > 32) fail("can have at most 32 bits");
      const twin = found.find((other) => other.header === header && other.field === field);
      if (twin) fail(`cannot be the same field as '${twin.name}'`);
      found.push({ name, header, field });
    }
  }
  return found;
}
