import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { BUILT_IN_INCLUDES, loadPipeline } from "../src/arch/architectures.js";
import { toHex } from "../src/base/bits.js";
import { present } from "../src/base/invariant.js";
import type { ControlOperation } from "../src/control/operations.js";
import { SwitchState } from "../src/engine/state/switch-state.js";
import { readProgram } from "../src/frontend/load.js";
import { applyOperation } from "../src/target/embedded/apply-operation.js";

/** The parts of a v1model program. Blocks see `h`, `m` and `std`; the parser and the deparser see `packet`. */
export interface Parts {
  readonly declarations?: string;
  readonly headers?: string;
  readonly metadata?: string;
  readonly states?: string;
  readonly verify?: string;
  readonly locals?: string;
  readonly ingress?: string;
  readonly egress?: string;
  readonly compute?: string;
}

/** By default a packet starts with the header `h.d` of four bytes, `a` to `d`, and leaves port 0. */
export function v1modelSource(parts: Parts): string {
  return `#include <v1model.p4>
header data_t { bit<8> a; bit<8> b; bit<8> c; bit<8> d; }
header byte_t { bit<8> v; }
${parts.declarations ?? ""}
struct H { data_t d; ${parts.headers ?? ""} }
struct M { ${parts.metadata ?? ""} }
parser P(packet_in packet, out H h, inout M m, inout standard_metadata_t std) {
  ${parts.states ?? "state start { packet.extract(h.d); transition accept; }"}
}
control V(inout H h, inout M m) { apply { ${parts.verify ?? ""} } }
control I(inout H h, inout M m, inout standard_metadata_t std) {
  ${parts.locals ?? ""}
  apply { ${parts.ingress ?? ""} }
}
control E(inout H h, inout M m, inout standard_metadata_t std) { apply { ${parts.egress ?? ""} } }
control C(inout H h, inout M m) { apply { ${parts.compute ?? ""} } }
control D(packet_out packet, in H h) { apply { packet.emit(h); } }
V1Switch(P(), V(), I(), E(), C(), D()) main;
`;
}

export function loadSource(source: string, name = "program.p4") {
  const folder = mkdtempSync(path.join(tmpdir(), "stf-"));
  try {
    const file = path.join(folder, name);
    writeFileSync(file, source);
    const { program } = readProgram(file, {
      includePaths: [],
      defines: [],
      builtInIncludes: BUILT_IN_INCLUDES,
    });
    return loadPipeline(present(program));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A switch that runs a program. `send` gives what left, as "PORT:HEX". */
export function switchFor(program: Parts | string, seed = 0, name?: string) {
  const pipeline = loadSource(typeof program === "string" ? program : v1modelSource(program), name);
  const state = new SwitchState(pipeline, seed);
  const messages: string[] = [];
  let outputs: string[] = [];
  const datapath = pipeline.compile({ trace: false })(state, {
    transmit: (port, buffer, length) => outputs.push(`${port}:${toHex(buffer.subarray(0, length))}`),
    log: (message) => messages.push(message),
    digest: (name, fields) =>
      messages.push(`${name} ${fields.map((field) => `${field.name}=${field.value}`)}`),
  });
  return {
    state,
    messages,
    apply: (operation: ControlOperation) => applyOperation(state, operation),
    send(hex: string, port = 0): string[] {
      outputs = [];
      datapath.process(port, Buffer.from(hex.replaceAll(" ", ""), "hex"));
      return outputs;
    },
  };
}
