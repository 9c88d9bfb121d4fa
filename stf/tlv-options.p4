// P4-14. Parses a list of type-length-value options, acts on one of them, and sends them on in a fixed order.

#define PAD 0
#define PORT 1
#define NOTE 2
#define REJECT_PORT 9

header_type base_t {
    fields { optionBytes : 8; }
}

header_type pad_t {
    fields { kind : 8; }
}

header_type port_t {
    fields { kind : 8; len : 8; port : 8; }
}

// The length counts the whole option.
header_type note_t {
    fields { kind : 8; len : 8; text : *; }
    length : len;
    max_length : 10;
}

header_type progress_t {
    fields { bytesLeft : 8; }
}

header base_t base;
header pad_t pads[3];
header port_t port_option;
header note_t note;
metadata progress_t progress;

// The options form a loop in the parse graph, which says nothing of their order.
@pragma header_ordering base port_option note pads
parser start {
    extract(base);
    set_metadata(progress.bytesLeft, latest.optionBytes);
    return more_options;
}

parser more_options {
    return select(progress.bytesLeft) {
        0 : ingress;
        default : parse_option;
    }
}

parser parse_option {
    return select(current(0, 8)) {
        PAD : parse_pad;
        PORT : parse_port;
        NOTE : parse_note;
        default : parse_error unknown_option;
    }
}

parser parse_pad {
    extract(pads[next]);
    set_metadata(progress.bytesLeft, progress.bytesLeft - 1);
    return more_options;
}

parser parse_port {
    extract(port_option);
    set_metadata(progress.bytesLeft, progress.bytesLeft - 3);
    return more_options;
}

parser parse_note {
    extract(note);
    set_metadata(progress.bytesLeft, progress.bytesLeft - latest.len);
    return more_options;
}

parser_exception unknown_option {
    set_metadata(standard_metadata.egress_spec, REJECT_PORT);
    return pass;
}

parser_exception p4_pe_default {
    parser_drop;
}

action use_option() { modify_field(standard_metadata.egress_spec, port_option.port); }
action forward(port) { modify_field(standard_metadata.egress_spec, port); }

table route {
    reads { port_option : valid; }
    actions { use_option; forward; }
}

control ingress { apply(route); }

control pass { }
