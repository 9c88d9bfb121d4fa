import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";

export const ROOT = path.resolve(import.meta.dirname, "../..");
export const LAUNCHER = path.join(ROOT, "bin/stf.cjs");

export type Files = Readonly<Record<string, string | Buffer>>;

/** A temporary folder with these files, which goes when the test ends. */
export function folderWith(files: Files): string {
  const folder = mkdtempSync(path.join(tmpdir(), "stf-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

/** Runs the built command. */
export function stf(cwd: string, ...args: string[]) {
  const options = { cwd, encoding: "utf8", maxBuffer: 1 << 28 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [LAUNCHER, ...args], options);
  return { status, stdout, stderr };
}

/** Sends a packet to the port in its first byte, unless the table says otherwise. Some values are special. */
export const PROGRAM = `#include <core.p4>
#include <v1model.p4>
header h_t { bit<8> port; bit<8> value; }
struct headers_t { h_t h; }
struct meta_t {}
#define PIPELINE inout headers_t hdr, inout meta_t meta, inout standard_metadata_t std
parser P(packet_in packet, out headers_t hdr, inout meta_t meta, inout standard_metadata_t std) {
    state start { packet.extract(hdr.h); transition accept; }
}
control In(PIPELINE) {
    direct_counter(CounterType.packets_and_bytes) hits;
    counter(2, CounterType.packets_and_bytes) seen;
    register<bit<8>>(2) last;
    action to(bit<9> port) { std.egress_spec = port; }
    action drop() { mark_to_drop(std); }
    table t { key = { hdr.h.value : exact; } actions = { to; drop; } size = 2; counters = hits; }
    apply {
        std.egress_spec = (bit<9>)hdr.h.port;
        seen.count(0);
        last.write(0, hdr.h.value);
        t.apply();
        assert(hdr.h.value != 0xff);
        if (hdr.h.value == 0xfe) { log_msg("value {}", { hdr.h.value }); digest(1, hdr.h); }
        if (hdr.h.value == 0xfc) { std.mcast_grp = 1; }
    }
}
control Out(PIPELINE) { apply { if (hdr.h.value == 0xfd) { recirculate_preserving_field_list(0); } } }
control None(inout headers_t hdr, inout meta_t meta) { apply {} }
control D(packet_out packet, in headers_t hdr) { apply { packet.emit(hdr); } }
V1Switch(P(), None(), In(), Out(), None(), D()) main;
`;

/** Runs these lines as the test t.stf of `PROGRAM`. */
export function runLines(lines: readonly string[], flags: readonly string[] = [], files: Files = {}) {
  const folder = folderWith({ "t.p4": PROGRAM, "t.stf": lines.join("\n"), ...files });
  return stf(folder, "run", "t.stf", ...flags);
}
