// Reads up to three labels, pops the first and leaves by the port that it names.
// A packet that the parser rejects goes to a port that tells the error.
#include <core.p4>
#include <v1model.p4>

error { ReservedLabel }

header label_t {
    bit<1> last;
    bit<7> port;
}

struct headers_t {
    label_t[3] labels;
}

struct meta_t {}

#define OWN_PARSER
#include "include/skeleton.p4"

parser Parse(packet_in packet, out headers_t hdr, inout meta_t meta, inout standard_metadata_t std) {
    state start {
        packet.extract(hdr.labels.next);
        verify(hdr.labels.last.port != 0, error.ReservedLabel);
        transition select(hdr.labels.last.last) {
            0: start;
            1: accept;
        }
    }
}

control In(PIPELINE) {
    apply {
        if (std.parser_error == error.PacketTooShort) {
            std.egress_spec = 101;
        } else if (std.parser_error == error.StackOutOfBounds) {
            std.egress_spec = 102;
        } else if (std.parser_error == error.ReservedLabel) {
            std.egress_spec = 103;
        } else {
            std.egress_spec = (bit<9>)hdr.labels[0].port;
            hdr.labels.pop_front(1);
        }
    }
}

V1Switch(Parse(), NoChecksum(), In(), NoEgress(), NoChecksum(), Deparse()) main;
