// Packet-in and packet-out: metadata on the stream is a header in front of the packet in the switch.
import { create } from "@bufbuild/protobuf";
import { readBits, writeBits } from "../../base/bits.js";
import { widthOf } from "../../ir/types.js";
import type { ControllerPacketMetadata } from "../generated/p4info_pb.js";
import { PacketMetadataSchema, type PacketMetadata } from "../generated/service_pb.js";
import type { ControllerHeader } from "../p4info/inventory.js";
import { invalid } from "../status.js";
import type { ScalarCodec, Scalars } from "./scalars.js";

const MAX_HEADER_BITS = 8 * 4096;

interface MetadataField {
  readonly id: number;
  readonly name: string;
  readonly label: string;
  readonly offset: number;
  readonly width: number;
  readonly codec: ScalarCodec;
}

export interface ControllerPacket {
  readonly payload: Uint8Array;
  readonly metadata: PacketMetadata[];
}

/** Without a description, it has no fields and no bytes. */
export class PacketHeaderCodec {
  readonly fields: MetadataField[] = [];
  /** In bytes. */
  readonly length: number;

  /** `declared` is the program's header. BMv2 JSON has none, and the P4Info then gives the layout. */
  constructor(
    scalars: Scalars,
    info: ControllerPacketMetadata | undefined,
    declared: ControllerHeader | undefined,
  ) {
    const described = info?.metadata ?? [];
    const layout =
      info && declared
        ? declared.fields.map(({ name, type }) => ({ name, width: widthOf(type) }))
        : described.map(({ name, bitwidth }) => ({ name, width: bitwidth }));
    let offset = 0;
    for (const { name, width } of layout) {
      const label = `metadata '${name}'`;
      if (width <= 0 && !declared) invalid(`the P4Info gives no width for ${label}`);
      const field = described.find((candidate) => candidate.name === name);
      if (field)
        this.fields.push({
          id: field.id,
          name,
          label,
          offset,
          width,
          codec: scalars.codec(field, width, label),
        });
      offset += width;
    }
    if (this.fields.length < described.length)
      invalid(`the program's '${info?.preamble?.name}' lacks a field of the P4Info's`);
    if (offset > MAX_HEADER_BITS) invalid(`'${info?.preamble?.name}' has more than ${MAX_HEADER_BITS} bits`);
    this.length = Math.ceil(offset / 8);
  }

  /** The packet as the program sees it. */
  join({ payload, metadata }: ControllerPacket): Uint8Array {
    const bytes = new Uint8Array(this.length + payload.length);
    bytes.set(payload, this.length);
    const missing = new Set(this.fields);
    for (const { metadataId, value } of metadata) {
      const field =
        this.fields.find(({ id }) => id === metadataId) ??
        invalid(`there is no metadata with id ${metadataId}`);
      if (!missing.delete(field)) invalid(`${field.label} is given twice`);
      writeBits(bytes, field.offset, field.width, field.codec.decode(value, field.label));
    }
    for (const { label } of missing) invalid(`${label} is missing`);
    return bytes;
  }

  /** Nothing if the packet is shorter than the header. */
  split(bytes: Uint8Array): ControllerPacket | undefined {
    if (bytes.length < this.length) return undefined;
    const metadata = this.fields.map(({ id, offset, width, codec }) =>
      create(PacketMetadataSchema, { metadataId: id, value: codec.encode(readBits(bytes, offset, width)) }),
    );
    return { payload: bytes.subarray(this.length), metadata };
  }
}
