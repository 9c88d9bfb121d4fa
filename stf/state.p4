// Counters, a meter and a register. Each packet leaves with its colour and its flow's running sum.
#include <core.p4>
#include <v1model.p4>

header h_t {
    bit<8> flow;
    bit<8> amount;
    bit<8> colour;
    bit<8> sum;
}

struct headers_t {
    h_t h;
}

struct meta_t {}

#include "include/skeleton.p4"

control In(PIPELINE) {
    counter(4, CounterType.packets_and_bytes) per_flow;
    direct_counter(CounterType.packets_and_bytes) per_entry;
    meter(4, MeterType.packets) limiter;
    register<bit<8>>(4) sums;

    action watch() {
        per_entry.count();
    }
    table watched {
        key = { hdr.h.flow : exact; }
        actions = { watch; NoAction; }
        counters = per_entry;
    }
    apply {
        bit<32> flow = (bit<32>)hdr.h.flow;
        watched.apply();
        per_flow.count(flow);
        limiter.execute_meter(flow, hdr.h.colour);
        sums.read(hdr.h.sum, flow);
        hdr.h.sum = hdr.h.sum + hdr.h.amount;
        sums.write(flow, hdr.h.sum);
        std.egress_spec = 1;
    }
}

V1Switch(Parse(), NoChecksum(), In(), NoEgress(), NoChecksum(), Deparse()) main;
