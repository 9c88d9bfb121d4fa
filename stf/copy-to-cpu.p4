// P4-14. Forwards by destination address, and copies chosen EtherTypes to the CPU behind a small header.

#define CPU_SESSION 100
#define INGRESS_CLONE 1
#define CPU_MARK 0xc0de

header_type ethernet_t {
    fields { dstAddr : 48; srcAddr : 48; etherType : 16; }
}

header_type cpu_t {
    fields { mark : 16; reason : 7; port : 9; }
}

header_type trap_t {
    fields { reason : 7; port : 9; }
}

header cpu_t cpu;
header ethernet_t ethernet;
metadata trap_t trap;

// Only headers in the parse graph are emitted, so the CPU header needs a place in it.
parser start {
    return select(current(0, 16)) {
        CPU_MARK : parse_cpu;
        default : parse_ethernet;
    }
}

parser parse_cpu {
    extract(cpu);
    return parse_ethernet;
}

parser parse_ethernet {
    extract(ethernet);
    return ingress;
}

// A clone keeps only the metadata in its field list.
field_list trap_fields { trap; }

action forward(port) { modify_field(standard_metadata.egress_spec, port); }
action discard() { drop(); }

action copy_to_cpu(reason) {
    modify_field(trap.reason, reason);
    modify_field(trap.port, standard_metadata.ingress_port);
    clone_ingress_pkt_to_egress(CPU_SESSION, trap_fields);
}

action add_cpu_header() {
    add_header(cpu);
    modify_field(cpu.mark, CPU_MARK);
    modify_field(cpu.reason, trap.reason);
    modify_field(cpu.port, trap.port);
}

table stations {
    reads { ethernet.dstAddr : exact; }
    actions { forward; discard; }
    default_action : discard;
}

table traps {
    reads { ethernet.etherType : exact; }
    actions { copy_to_cpu; }
}

table to_cpu {
    actions { add_cpu_header; }
    const default_action : add_cpu_header;
}

control ingress {
    apply(stations);
    apply(traps);
}

control egress {
    if (standard_metadata.instance_type == INGRESS_CLONE) {
        apply(to_cpu);
    }
}
