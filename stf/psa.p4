// A PSA switch that forwards by address, copies what it does not know to the CPU, and counts what each port sends.
#include <core.p4>
#include <psa.p4>

header frame_t {
    bit<8> destination;
    bit<8> source;
}

// Only the CPU sees this header.
header report_t {
    PortIdInHeader_t ingress_port;
}

struct headers_t {
    report_t report;
    frame_t frame;
}

struct metadata_t {
    PortId_t ingress_port;
}

struct nothing_t {}

parser IngressParserImpl(packet_in packet, out headers_t headers, inout metadata_t meta,
                         in psa_ingress_parser_input_metadata_t istd, in nothing_t resubmitted, in nothing_t recirculated) {
    state start {
        meta.ingress_port = istd.ingress_port;
        packet.extract(headers.frame);
        transition accept;
    }
}

control Forward(inout headers_t headers, inout metadata_t meta,
                in psa_ingress_input_metadata_t istd, inout psa_ingress_output_metadata_t ostd) {
    action forward(PortId_t port) {
        send_to_port(ostd, port);
    }
    action report() {
        ostd.clone = true;
        ostd.clone_session_id = PSA_CLONE_SESSION_TO_CPU;
    }
    table addresses {
        key = { headers.frame.destination: exact; }
        actions = { forward; report; }
        default_action = report();
    }
    apply {
        if (istd.parser_error == error.NoError) {
            addresses.apply();
        }
    }
}

control IngressDeparserImpl(packet_out packet, out metadata_t to_clone, out nothing_t to_resubmit, out nothing_t to_egress,
                            inout headers_t headers, in metadata_t meta, in psa_ingress_output_metadata_t istd) {
    apply {
        if (psa_clone_i2e(istd)) {
            to_clone = meta;
        }
        packet.emit(headers.frame);
    }
}

parser EgressParserImpl(packet_in packet, out headers_t headers, inout metadata_t meta,
                        in psa_egress_parser_input_metadata_t istd,
                        in nothing_t from_ingress, in metadata_t from_clone, in nothing_t from_egress) {
    state start {
        packet.extract(headers.frame);
        transition select(istd.packet_path) {
            PSA_PacketPath_t.CLONE_I2E: cloned;
            default: accept;
        }
    }
    state cloned {
        meta = from_clone;
        transition accept;
    }
}

control Send(inout headers_t headers, inout metadata_t meta,
             in psa_egress_input_metadata_t istd, inout psa_egress_output_metadata_t ostd) {
    Counter<bit<32>, PortId_t>(16, PSA_CounterType_t.PACKETS) sent;
    apply {
        if (istd.packet_path == PSA_PacketPath_t.CLONE_I2E) {
            headers.report = { psa_PortId_int_to_header(meta.ingress_port) };
        } else {
            sent.count(istd.egress_port);
        }
    }
}

control EgressDeparserImpl(packet_out packet, out nothing_t to_clone, out nothing_t to_recirculate,
                           inout headers_t headers, in metadata_t meta,
                           in psa_egress_output_metadata_t istd, in psa_egress_deparser_input_metadata_t edstd) {
    apply {
        packet.emit(headers);
    }
}

IngressPipeline(IngressParserImpl(), Forward(), IngressDeparserImpl()) ingress;
EgressPipeline(EgressParserImpl(), Send(), EgressDeparserImpl()) egress;
PSA_Switch(ingress, PacketReplicationEngine(), egress, BufferingQueueingEngine()) main;
