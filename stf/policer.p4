// Meters each ingress port. Writes the colour into the packet, and drops it if that is red.
#include <core.p4>
#include <v1model.p4>

header mark_t { bit<8> colour; }
struct headers_t { mark_t mark; }
struct metadata_t {}

parser Parse(packet_in packet, out headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    state start {
        packet.extract(hdr.mark);
        transition accept;
    }
}

control Police(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    meter(512, MeterType.packets) port_rate;

    apply {
        std.egress_spec = 9;
        port_rate.execute_meter((bit<32>) std.ingress_port, hdr.mark.colour);
        if (hdr.mark.colour == V1MODEL_METER_COLOR_RED) mark_to_drop(std);
    }
}

control Pass(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) { apply {} }
control NoChecksum(inout headers_t hdr, inout metadata_t meta) { apply {} }
control Deparse(packet_out packet, in headers_t hdr) { apply { packet.emit(hdr); } }

V1Switch(Parse(), NoChecksum(), Police(), Pass(), NoChecksum(), Deparse()) main;
