import { refuse } from "../../base/diagnostics.js";
import { callBlock, createGenerator, finish } from "../../engine/codegen/compile.js";
import { linkClock } from "../../engine/codegen/externs.js";
import type { Generator } from "../../engine/codegen/generator.js";
import { clear, leadingWord } from "../../engine/codegen/places.js";
import type { CompileOptions } from "../../engine/datapath.js";
import type { Schema } from "../../ir/resources.js";
import { bits } from "../../ir/types.js";
import type { DatapathFactory } from "../architecture.js";
import { callParser } from "../stages.js";
import type { Blocks } from "./blocks.js";
import { v1modelExterns } from "./externs.js";
import type { Hashes } from "./hashes.js";
import { SimpleSwitch, type Entry, type Plan } from "./simple-switch.js";
import { Storage } from "./storage.js";

function entryPoints(gen: Generator, blocks: Blocks, storage: Storage): Record<Entry, () => void> {
  const { headers, metadata, standard, requests } = storage;
  const clock = linkClock(gen);
  const now = `${clock}.now`;
  return {
    clearMetadata() {
      for (const variable of [metadata, standard, requests]) clear(gen, gen.placeOf(variable));
    },
    stampArrival() {
      storage.setStandard("ingress_global_timestamp", now);
    },
    parse() {
      callParser(gen, blocks.parser, [headers, metadata, standard]);
      callBlock(gen, blocks.verify, [headers, metadata]);
    },
    ingress() {
      storage.setStandard("parser_error", "frame.error");
      storage.setStandard("checksum_error", leadingWord(storage.request("checksumError")));
      callBlock(gen, blocks.ingress, [headers, metadata, standard]);
    },
    egress() {
      storage.setStandard("enq_timestamp", `(${now} + ${clock}.transit)`);
      storage.setStandard("deq_timedelta", `${clock}.transit`);
      storage.setStandard("egress_global_timestamp", `(${now} + 2 * ${clock}.transit)`);
      // Queues are empty whenever a packet joins them.
      for (const name of ["enq_qdepth", "deq_qdepth", "egress_spec"]) storage.setStandard(name, "0");
      storage.setStandard("packet_length", "(frame.packetLength + frame.lengthChange)");
      callBlock(gen, blocks.egress, [headers, metadata, standard]);
    },
    deparse() {
      gen.code.line("frame.outputLength = 0;");
      callBlock(gen, blocks.compute, [headers, metadata]);
      callBlock(gen, blocks.deparser, [headers]);
    },
  };
}

function planOf(gen: Generator, blocks: Blocks, storage: Storage): Plan {
  const spare = () => gen.allocate(bits(32), blocks.ingress.span).offset;
  const optional = (name: string) => storage.standardField(name)?.offset ?? spare();
  const required = (name: string) =>
    storage.standardField(name)?.offset ??
    refuse(storage.standard.span, `the standard metadata lacks '${name}'`);
  return {
    size: storage.size,
    sites: storage.sites,
    span: blocks.ingress.span,
    ingressPort: required("ingress_port"),
    egressSpec: required("egress_spec"),
    egressPort: required("egress_port"),
    instanceType: optional("instance_type"),
    packetLength: optional("packet_length"),
    multicastGroup: optional("mcast_grp"),
    replicaId: optional("egress_rid"),
    priority: optional("priority"),
    cloneSite: storage.request("cloneSite").offset,
    cloneSession: storage.request("cloneSession").offset,
    resubmitSite: storage.request("resubmitSite").offset,
    recirculateSite: storage.request("recirculateSite").offset,
    dropSite: storage.request("dropSite").offset,
    truncation: storage.request("truncation").offset,
  };
}

export function compilePipeline(
  schema: Schema,
  blocks: Blocks,
  hashes: Hashes,
  options: CompileOptions,
): DatapathFactory {
  const externs = v1modelExterns(() => storage, hashes);
  const gen = createGenerator(schema, externs, options);
  const storage: Storage = new Storage(gen, blocks);
  const plan = planOf(gen, blocks, storage);
  const instantiate = finish(gen, entryPoints(gen, blocks, storage));
  return (state, listener) => new SimpleSwitch(instantiate(state, listener), plan);
}
