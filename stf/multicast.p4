// Sends a packet to the group that it names, but never back. Each copy carries its replica id.
#include <core.p4>
#include <v1model.p4>

header h_t {
    bit<8> group;
    bit<8> rid;
}

struct headers_t {
    h_t h;
}

struct meta_t {}

#include "include/skeleton.p4"

control In(PIPELINE) {
    apply {
        std.mcast_grp = (bit<16>)hdr.h.group;
    }
}

control Out(PIPELINE) {
    apply {
        hdr.h.rid = (bit<8>)std.egress_rid;
        if (std.egress_port == std.ingress_port) {
            mark_to_drop(std);
        }
    }
}

V1Switch(Parse(), NoChecksum(), In(), Out(), NoChecksum(), Deparse()) main;
