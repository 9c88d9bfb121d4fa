// A learning bridge. It remembers where each address was seen, and floods what it cannot place.
#include <core.p4>
#include <v1model.p4>

header ethernet_t {
    bit<48> dst;
    bit<48> src;
    bit<16> type;
}

struct headers_t {
    ethernet_t h;
}

struct meta_t {}

#include "../include/skeleton.p4"

control Bridge(PIPELINE) {
    // By the last byte of the address. Port 0 stands for "not seen".
    register<bit<9>>(256) seen_at;

    apply {
        seen_at.write((bit<32>)hdr.h.src[7:0], std.ingress_port);
        seen_at.read(std.egress_spec, (bit<32>)hdr.h.dst[7:0]);
        if (hdr.h.dst[40:40] == 1 || std.egress_spec == 0) {
            std.mcast_grp = 1;
        }
    }
}

control NotBack(PIPELINE) {
    apply {
        if (std.egress_port == std.ingress_port) {
            mark_to_drop(std);
        }
    }
}

V1Switch(Parse(), NoChecksum(), Bridge(), NotBack(), NoChecksum(), Deparse()) main;
