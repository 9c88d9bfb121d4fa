// Clones a packet in ingress (mode 1) or egress (mode 2). Each copy reports what it was given.
#include <core.p4>
#include <v1model.p4>

header h_t {
    bit<8> mode;
    bit<8> edited;
    bit<8> instance;
    bit<8> kept;
    bit<8> lost;
}

struct headers_t {
    h_t h;
}

struct meta_t {
    @field_list(1)
    bit<8> kept;
    bit<8> lost;
}

#include "include/skeleton.p4"

const bit<32> SESSION = 5;

control In(PIPELINE) {
    apply {
        meta.kept = 0xaa;
        meta.lost = 0xbb;
        hdr.h.edited = 1;
        std.egress_spec = 1;
        if (hdr.h.mode == 1) {
            clone_preserving_field_list(CloneType.I2E, SESSION, 1);
        }
    }
}

control Out(PIPELINE) {
    apply {
        hdr.h.instance = (bit<8>)std.instance_type;
        hdr.h.kept = meta.kept;
        hdr.h.lost = meta.lost;
        if (hdr.h.mode == 2 && std.instance_type == 0) {
            clone_preserving_field_list(CloneType.E2E, SESSION, 1);
        }
    }
}

V1Switch(Parse(), NoChecksum(), In(), Out(), NoChecksum(), Deparse()) main;
