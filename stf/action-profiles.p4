// Entries that share their actions, and groups among whose members a hash chooses.
#include <core.p4>
#include <v1model.p4>

header h_t {
    bit<8> destination;
    bit<8> flow;
}

struct headers_t {
    h_t h;
}

struct meta_t {}

#include "include/skeleton.p4"

control In(PIPELINE) {
    action_profile(16) hops;
    // With the identity hash, a packet gets member number flow % (size of the group).
    action_selector(HashAlgorithm.identity, 16, 8) paths;

    action to(bit<9> port) {
        std.egress_spec = port;
    }
    table single {
        key = { hdr.h.destination : exact; }
        actions = { to; NoAction; }
        implementation = hops;
    }
    table balanced {
        key = {
            hdr.h.destination : exact;
            hdr.h.flow        : selector;
        }
        actions = { to; NoAction; }
        implementation = paths;
    }
    apply {
        mark_to_drop(std);
        if (single.apply().miss) {
            balanced.apply();
        }
    }
}

V1Switch(Parse(), NoChecksum(), In(), NoEgress(), NoChecksum(), Deparse()) main;
