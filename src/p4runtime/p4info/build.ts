import { create } from "@bufbuild/protobuf";
import type { Program } from "../../ir/program.js";
import type { Extent, Schema } from "../../ir/resources.js";
import * as pb from "../generated/p4info_pb.js";
import { documented, isHidden, pairsOf, remarks } from "./annotations.js";
import { describeCounter, describeMeter, describeProfile, describeRegister, isDirect } from "./externs.js";
import { fieldIds, Symbols } from "./ids.js";
import { inventoryOf, type ControllerHeader } from "./inventory.js";
import { describeAction, describeTable, describeValueSet, type Context } from "./tables.js";
import { TypeInfoBuilder } from "./type-info.js";

function describePackage({ packageName, annotations = [] }: Program): pb.PkgInfo {
  const info = pairsOf(annotations, "pkginfo");
  const platform = pairsOf(annotations, "platform_property");
  const limit = (name: string) => Number(platform.get(`multicast_group_table_${name}`)) | 0;
  const platformProperties = {
    multicastGroupTableSize: limit("size"),
    multicastGroupTableTotalReplicas: limit("total_replicas"),
    multicastGroupTableMaxReplicasPerEntry: limit("max_replicas_per_entry"),
  };
  return create(pb.PkgInfoSchema, {
    name: info.get("name"),
    version: info.get("version"),
    arch: info.get("arch") ?? (packageName === "PSA_Switch" ? "psa" : "v1model"),
    organization: info.get("organization"),
    contact: info.get("contact"),
    url: info.get("url"),
    ...documented(annotations, ["pkginfo", "platform_property"]),
    platformProperties: platform.size > 0 ? platformProperties : undefined,
  });
}

function describeHeader({ symbols, types }: Context, header: ControllerHeader): pb.ControllerPacketMetadata {
  const { purpose, fields, span } = header;
  const ids = fieldIds(fields);
  return create(pb.ControllerPacketMetadataSchema, {
    preamble: { ...symbols.preamble("controllerHeader", header), name: purpose, alias: purpose },
    metadata: fields.flatMap((field, index) => {
      if (isHidden(field)) return [];
      return [
        {
          id: ids[index],
          name: field.name,
          ...remarks(field.annotations),
          ...types.scalar(field.type, span),
        },
      ];
    }),
  });
}

/** A program's P4Info, as p4c writes it. Throws an InputError for ids that cannot be given. */
export function buildP4Info({ program, resources }: Schema): pb.P4Info {
  const { tables, actions, valueSets, digests, controllerHeaders } = inventoryOf(program);
  const visibleTables = tables.filter((table) => !isHidden(table));
  const isVisible = ({ extent }: { extent: Extent }) =>
    "size" in extent || visibleTables.includes(extent.table);
  const isIndexed = (spec: { extent: Extent }) => !isDirect(spec);
  const symbols = new Symbols({
    action: actions,
    table: tables,
    valueSet: valueSets,
    controllerHeader: controllerHeaders,
    profile: resources.profiles,
    counter: resources.counters.filter(isIndexed),
    directCounter: resources.counters.filter(isDirect),
    meter: resources.meters.filter(isIndexed),
    directMeter: resources.meters.filter(isDirect),
    register: resources.registers,
    digest: digests,
  });
  const types = new TypeInfoBuilder();
  const context = { resources, symbols, types };
  const counters = resources.counters.filter(isVisible);
  const meters = resources.meters.filter(isVisible);
  return create(pb.P4InfoSchema, {
    pkgInfo: describePackage(program),
    tables: visibleTables.map((table) => describeTable(context, table)),
    actions: actions.filter((action) => !isHidden(action)).map((action) => describeAction(context, action)),
    actionProfiles: resources.profiles.map((profile) => describeProfile(context, profile, tables)),
    counters: counters.filter(isIndexed).map((counter) => describeCounter(context, program, counter)),
    directCounters: counters.filter(isDirect).map((counter) => describeCounter(context, program, counter)),
    meters: meters.filter(isIndexed).map((meter) => describeMeter(context, program, meter)),
    directMeters: meters.filter(isDirect).map((meter) => describeMeter(context, program, meter)),
    controllerPacketMetadata: controllerHeaders
      .filter((header) => !isHidden(header))
      .map((header) => describeHeader(context, header)),
    valueSets: valueSets.map((valueSet) => describeValueSet(context, valueSet)),
    registers: resources.registers.map((register) => describeRegister(context, program, register)),
    digests: digests.map((digest) => {
      return { preamble: symbols.preamble("digest", digest), typeSpec: types.spec(digest.type, digest.span) };
    }),
    typeInfo: types.info,
  });
}
