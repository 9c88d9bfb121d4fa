// One table for each match kind. A packet's first byte chooses the table.
#include <core.p4>
#include <v1model.p4>

header h_t {
    bit<8> kind;
    bit<16> value;
}

struct headers_t {
    h_t h;
}

struct meta_t {}

#include "include/skeleton.p4"

control In(PIPELINE) {
    action to(bit<9> port) {
        std.egress_spec = port;
    }
    action drop() {
        mark_to_drop(std);
    }

#define TABLE(match) table by_##match { \
        key = { hdr.h.value : match; } \
        actions = { to; drop; } \
        default_action = drop(); \
    }
    TABLE(exact)
    TABLE(lpm)
    TABLE(ternary)
    TABLE(range)
    TABLE(optional)

    apply {
        switch (hdr.h.kind) {
            1: { by_exact.apply(); }
            2: { by_lpm.apply(); }
            3: { by_ternary.apply(); }
            4: { by_range.apply(); }
            5: { by_optional.apply(); }
            default: { drop(); }
        }
    }
}

V1Switch(Parse(), NoChecksum(), In(), NoEgress(), NoChecksum(), Deparse()) main;
