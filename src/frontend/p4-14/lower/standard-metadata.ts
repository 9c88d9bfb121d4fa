import { bits, type EnumType, type RecordType } from "../../../ir/types.js";
import { record } from "../../shared/build.js";

export const STANDARD_METADATA = "standard_metadata";

/** The fields of these instances are the target's own where v1model has one of the same name. */
export const INTRINSIC_INSTANCES = ["intrinsic_metadata", "queueing_metadata"];

/** The standard fields of P4-14, each with v1model's name for it. */
export const STANDARD_FIELDS: Readonly<Record<string, string>> = {
  ingress_port: "ingress_port",
  packet_length: "packet_length",
  egress_spec: "egress_spec",
  egress_port: "egress_port",
  egress_instance: "egress_rid",
  instance_type: "instance_type",
  parser_status: "parser_error",
};

export const PARSER_STATUS = bits(8);

const WIDTHS = {
  ingress_port: 9,
  egress_spec: 9,
  egress_port: 9,
  instance_type: 32,
  packet_length: 32,
  enq_timestamp: 32,
  enq_qdepth: 19,
  deq_timedelta: 32,
  deq_qdepth: 19,
  ingress_global_timestamp: 48,
  egress_global_timestamp: 48,
  mcast_grp: 16,
  egress_rid: 16,
  checksum_error: 1,
  priority: 3,
};

export function standardMetadataType(errors: EnumType): RecordType {
  const fields = Object.entries(WIDTHS).map(([name, width]) => ({ name, type: bits(width) }));
  return record("struct", "standard_metadata_t", [...fields, { name: "parser_error", type: errors }]);
}
