// Hashes nine bytes of a packet in several ways, and writes the results after them.
#include <core.p4>
#include <v1model.p4>

header h_t {
    bit<72> data;
    bit<32> crc32;
    bit<16> crc16;
    bit<16> csum16;
    bit<8> bucket;
}

struct headers_t {
    h_t h;
}

struct meta_t {}

#include "include/skeleton.p4"

control In(PIPELINE) {
    apply {
        hash(hdr.h.crc32, HashAlgorithm.crc32, 32w0, { hdr.h.data }, 64w0x100000000);
        hash(hdr.h.crc16, HashAlgorithm.crc16, 16w0, { hdr.h.data }, 32w0x10000);
        hash(hdr.h.csum16, HashAlgorithm.csum16, 16w0, { hdr.h.data }, 32w0x10000);
        hash(hdr.h.bucket, HashAlgorithm.crc16, 8w100, { hdr.h.data }, 8w10);
        std.egress_spec = 1;
    }
}

V1Switch(Parse(), NoChecksum(), In(), NoEgress(), NoChecksum(), Deparse()) main;
