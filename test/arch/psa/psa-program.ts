import { switchFor } from "../../harness.js";

/** The parts of a PSA program. Blocks see `h`, `m`, `istd` and `ostd`, and the carried metadata by its path. */
export interface Parts {
  readonly declarations?: string;
  readonly ingressParser?: string;
  readonly locals?: string;
  readonly ingress?: string;
  readonly ingressDeparser?: string;
  readonly egressParser?: string;
  readonly egress?: string;
  readonly egressDeparser?: string;
}

/** By default a packet starts with the header `h.d` of four bytes, `a` to `d`, and leaves port 1. */
export function psaSource(parts: Parts): string {
  return `#include <psa.p4>
header data_t { bit<8> a; bit<8> b; bit<8> c; bit<8> d; }
header byte_t { bit<8> v; }
struct H { byte_t tag; data_t d; }
struct M { bit<8> v; }
struct C { bit<8> v; }
${parts.declarations ?? ""}
parser IP(packet_in packet, out H h, inout M m, in psa_ingress_parser_input_metadata_t istd,
    in C resubmitted, in C recirculated) {
  state start { packet.extract(h.d); ${parts.ingressParser ?? ""} transition accept; }
}
control I(inout H h, inout M m, in psa_ingress_input_metadata_t istd, inout psa_ingress_output_metadata_t ostd) {
  ${parts.locals ?? ""}
  apply { send_to_port(ostd, (PortId_t)1); ${parts.ingress ?? ""} }
}
control ID(packet_out packet, out C i2e, out C resubmitted, out C normal, inout H h, in M m,
    in psa_ingress_output_metadata_t istd) {
  apply { ${parts.ingressDeparser ?? ""} packet.emit(h); }
}
parser EP(packet_in packet, out H h, inout M m, in psa_egress_parser_input_metadata_t istd,
    in C normal, in C i2e, in C e2e) {
  state start { packet.extract(h.d); ${parts.egressParser ?? ""} transition accept; }
}
control E(inout H h, inout M m, in psa_egress_input_metadata_t istd, inout psa_egress_output_metadata_t ostd) {
  apply { ${parts.egress ?? ""} }
}
control ED(packet_out packet, out C e2e, out C recirculated, inout H h, in M m,
    in psa_egress_output_metadata_t istd, in psa_egress_deparser_input_metadata_t edstd) {
  apply { ${parts.egressDeparser ?? ""} packet.emit(h); }
}
IngressPipeline(IP(), I(), ID()) ip;
EgressPipeline(EP(), E(), ED()) ep;
PSA_Switch(ip, PacketReplicationEngine(), ep, BufferingQueueingEngine()) main;
`;
}

export function psaSwitch(parts: Parts, seed = 0) {
  return switchFor(psaSource(parts), seed);
}
