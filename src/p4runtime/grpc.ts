// Joins the generated services to @grpc/grpc-js.
import { fromBinary, toBinary, type DescMessage, type DescService, type Message } from "@bufbuild/protobuf";
import type { MethodDefinition, ServiceDefinition } from "@grpc/grpc-js";

/** A message that is sent may be encoded already. */
type Outgoing = Message | Uint8Array;

function serializerOf(schema: DescMessage): (message: Outgoing) => Buffer {
  return (message) => {
    const bytes = message instanceof Uint8Array ? message : toBinary(schema, message);
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  };
}

/** For `Server.addService` and `makeClientConstructor`. The methods have the names of the .proto file. */
export function definitionOf(service: DescService): ServiceDefinition {
  const methods = service.methods.map(({ name, methodKind, input, output }) => {
    const definition: MethodDefinition<Outgoing, Outgoing> = {
      path: `/${service.typeName}/${name}`,
      requestStream: methodKind === "client_streaming" || methodKind === "bidi_streaming",
      responseStream: methodKind === "server_streaming" || methodKind === "bidi_streaming",
      requestSerialize: serializerOf(input),
      requestDeserialize: (bytes) => fromBinary(input, bytes),
      responseSerialize: serializerOf(output),
      responseDeserialize: (bytes) => fromBinary(output, bytes),
    };
    return [name, definition] as const;
  });
  return Object.fromEntries(methods);
}
