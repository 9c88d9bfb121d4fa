import { callBlock } from "../../engine/codegen/compile.js";
import { writeResult } from "../../engine/codegen/externs.js";
import type { Generator } from "../../engine/codegen/generator.js";
import { undefine } from "../../engine/codegen/observe.js";
import { clear, leadingWord, load } from "../../engine/codegen/places.js";
import { DOUBLE_BITS } from "../../engine/layout.js";
import type { Machine } from "../../engine/runtime/machine.js";
import type { Variable } from "../../ir/expressions.js";
import type { Procedure } from "../../ir/program.js";
import { bits } from "../../ir/types.js";
import { callParser } from "../stages.js";
import type { Half } from "./blocks.js";
import { clearChecksums } from "./hashes.js";
import { PATH } from "./psa-switch.js";
import { standardField, type HalfStorage, type Storage } from "./storage.js";

// The code of one pass through ingress or egress. The switch has already set the parser's input metadata.

type Side = "ingress" | "egress";

function setField(gen: Generator, variable: Variable, name: string, code: string): void {
  writeResult(gen, standardField(gen, variable, name), { code, type: bits(DOUBLE_BITS) });
}

function copyField(gen: Generator, to: Variable, from: Variable, name: string): void {
  writeResult(gen, standardField(gen, to, name), load(standardField(gen, from, name)));
}

/** A variable keeps its value only in a packet that came on one of the paths. */
function keepOn(gen: Generator, own: HalfStorage, paths: readonly number[], variable: Variable): void {
  const path = leadingWord(standardField(gen, own.parserInput, "packet_path"));
  const isOther = paths.map((kept) => `${path} !== ${kept}`).join(" && ");
  gen.code.block(`if (${isOther})`, () => undefine(gen, gen.placeOf(variable)));
}

/** A timestamp is a BigInt, and making one allocates, so it is kept until time moves on. */
function timestampReader({ state: { clock } }: Machine): () => bigint {
  let madeAt = 0;
  let timestamp = 0n;
  return () => {
    if (clock.now !== madeAt) {
      madeAt = clock.now;
      timestamp = BigInt(madeAt);
    }
    return timestamp;
  };
}

function traceStage(gen: Generator, name: string): void {
  if (gen.options.trace) gen.code.line(`tracer.add(${gen.share({ kind: "stage", name })});`);
}

/** Runs the parser, and then sets up the standard metadata for the control. */
function parse(gen: Generator, side: Side, half: Half, own: HalfStorage, carried: readonly Variable[]): void {
  clearChecksums(gen);
  traceStage(gen, `${side} parser`);
  // `packet_in.length()` is that of this pass, but counters and meters are charged the bytes that arrived.
  const charged = gen.code.temporary("frame.packetLength");
  gen.code.line("frame.packetLength = frame.input.length;");
  callParser(gen, half.parser, [own.headers, own.metadata, own.parserInput, ...carried]);
  gen.code.line(`frame.packetLength = ${charged};`);

  for (const name of [`${side}_port`, "packet_path"]) copyField(gen, own.input, own.parserInput, name);
  const now = { code: `${gen.link(timestampReader)}()`, type: bits(64) };
  writeResult(gen, standardField(gen, own.input, `${side}_timestamp`), now);
  setField(gen, own.input, "parser_error", "frame.error");
  clear(gen, gen.placeOf(own.output));
}

function control(gen: Generator, side: Side, half: Half, own: HalfStorage): void {
  traceStage(gen, side);
  callBlock(gen, half.control, [own.headers, own.metadata, own.input, own.output]);
}

function deparse(gen: Generator, side: Side, deparser: Procedure, variables: readonly Variable[]): void {
  traceStage(gen, `${side} deparser`);
  gen.code.line("frame.outputLength = 0;");
  callBlock(gen, deparser, variables);
  gen.code.line(`frame.appendPayload(${gen.share(deparser.span)});`);
}

export function writeIngress(gen: Generator, half: Half, { ingress: own, carried }: Storage): void {
  undefine(gen, gen.placeOf(own.metadata));
  keepOn(gen, own, [PATH.RESUBMIT], carried.resubmit);
  keepOn(gen, own, [PATH.RECIRCULATE], carried.recirculate);
  parse(gen, "ingress", half, own, [carried.resubmit, carried.recirculate]);
  setField(gen, own.output, "drop", "1");
  control(gen, "ingress", half, own);
  const leaving = [carried.ingressClone, carried.resubmit, carried.normal];
  deparse(gen, "ingress", half.deparser, [...leaving, own.headers, own.metadata, own.output]);
}

export function writeEgress(gen: Generator, half: Half, storage: Storage): void {
  const { egress: own, carried, egressDeparserInput } = storage;
  const normalPaths = [PATH.NORMAL_UNICAST, PATH.NORMAL_MULTICAST];
  if (own.metadata === storage.ingress.metadata) keepOn(gen, own, normalPaths, own.metadata);
  else undefine(gen, gen.placeOf(own.metadata));
  keepOn(gen, own, normalPaths, carried.normal);
  keepOn(gen, own, [PATH.CLONE_I2E], carried.ingressClone);
  keepOn(gen, own, [PATH.CLONE_E2E], carried.egressClone);
  parse(gen, "egress", half, own, [carried.normal, carried.ingressClone, carried.egressClone]);
  control(gen, "egress", half, own);
  copyField(gen, egressDeparserInput, own.parserInput, "egress_port");
  const leaving = [carried.egressClone, carried.recirculate];
  deparse(gen, "egress", half.deparser, [
    ...leaving,
    own.headers,
    own.metadata,
    own.output,
    egressDeparserInput,
  ]);
}
