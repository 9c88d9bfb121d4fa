// Resubmits (mode 1) or recirculates (mode 2) a packet once. The second pass reports what it was given.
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

control In(PIPELINE) {
    apply {
        std.egress_spec = 1;
        if (std.instance_type == 0) {
            meta.kept = 0xaa;
            meta.lost = 0xbb;
            hdr.h.edited = 1;
            if (hdr.h.mode == 1) {
                resubmit_preserving_field_list(1);
            }
        } else {
            hdr.h.mode = 0;
            hdr.h.instance = (bit<8>)std.instance_type;
            hdr.h.kept = meta.kept;
            hdr.h.lost = meta.lost;
        }
    }
}

control Out(PIPELINE) {
    apply {
        if (hdr.h.mode == 2) {
            recirculate_preserving_field_list(1);
        }
    }
}

V1Switch(Parse(), NoChecksum(), In(), Out(), NoChecksum(), Deparse()) main;
