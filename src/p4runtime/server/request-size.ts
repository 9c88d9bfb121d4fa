// Two bytes on the wire can become hundreds in memory, so a limit on a request's bytes is not enough.
import type { DescMessage, DescService } from "@bufbuild/protobuf";
import { BinaryReader, WireType } from "@bufbuild/protobuf/wire";
import type { ServiceDefinition } from "@grpc/grpc-js";
import { present } from "../../base/invariant.js";
import { definitionOf } from "../grpc.js";

const MAX_PARTS = 2_000_000;

/** How many messages, list items and unknown fields decoding would make. */
function countParts(schema: DescMessage | undefined, bytes: Uint8Array): number {
  const reader = new BinaryReader(bytes);
  let count = 1;
  while (reader.pos < reader.len && count <= MAX_PARTS) {
    const [number, wireType] = reader.tag();
    const field = schema?.fields.find((candidate) => candidate.number === number);
    const isPlain = field?.fieldKind === "scalar" || field?.fieldKind === "enum";
    if (isPlain || field === undefined || wireType !== WireType.LengthDelimited) {
      reader.skip(wireType, number);
      if (!isPlain) count++;
    } else if (field.fieldKind === "map" || field.message === undefined) {
      // Each byte may be an item of a packed list, or lie in a map's value.
      count += 1 + reader.bytes().length;
    } else {
      count += countParts(field.message, reader.bytes());
    }
  }
  return count;
}

/** `definitionOf`, but it refuses to decode a request that would exhaust the memory. */
export function guardedDefinitionOf(service: DescService): ServiceDefinition {
  const definition = definitionOf(service);
  const methods = service.methods.map(({ name, input }) => {
    const method = present(definition[name]);
    const requestDeserialize = (bytes: Buffer): unknown => {
      if (bytes.length > MAX_PARTS && countParts(input, bytes) > MAX_PARTS) {
        throw new Error(`it has more than ${MAX_PARTS} parts`);
      }
      return method.requestDeserialize(bytes);
    };
    return [name, { ...method, requestDeserialize }] as const;
  });
  return Object.fromEntries(methods);
}
