import { setImmediate as nextTurn } from "node:timers/promises";
import { create } from "@bufbuild/protobuf";
import type {
  handleUnaryCall,
  ServerDuplexStream,
  ServerWritableStream,
  UntypedServiceImplementation,
} from "@grpc/grpc-js";
import * as pb from "../generated/service_pb.js";
import { readBatch, writeBatch } from "./batches.js";
import { grpcStatusOf, OpenCalls } from "./calls.js";
import { ControllerStream } from "./controller-stream.js";
import type { ServedSwitch } from "./served-switch.js";

const API_VERSION = "1.5.0";

type ReadCall = ServerWritableStream<pb.ReadRequest, Uint8Array>;

function unary<Request, Response>(
  answer: (request: Request) => Response,
): handleUnaryCall<Request, Response> {
  return ({ request }, reply) => {
    try {
      reply(null, answer(request));
    } catch (error) {
      reply(grpcStatusOf(error));
    }
  };
}

/** Resolves once the client has taken the message, or has gone. */
function written(call: ReadCall, message: Uint8Array): Promise<void> {
  return new Promise((resolve) => {
    const done = () => {
      call.off("cancelled", done);
      resolve();
    };
    call.on("cancelled", done);
    call.write(message, done);
  });
}

/** Makes each response only when the one before has left, so a slow reader costs one response. */
async function read(served: ServedSwitch, call: ReadCall): Promise<void> {
  const { deviceId, entities } = call.request;
  served.arbitration.requireDevice(deviceId);
  let hasAnswered = false;
  for (const response of readBatch(served.pipelines.controlled, entities)) {
    if (response.length > 0) await written(call, response);
    hasAnswered ||= response.length > 0;
    await nextTurn();
    if (call.cancelled) return;
  }
  // Some clients take the first response without asking whether there is one.
  if (!hasAnswered) call.write(new Uint8Array());
  call.end();
}

export function p4runtimeService(served: ServedSwitch): UntypedServiceImplementation {
  const { arbitration, pipelines } = served;
  const reads = new OpenCalls();
  const streams = new OpenCalls();
  return {
    Capabilities: unary(({ deviceId }: pb.CapabilitiesRequest) => {
      if (deviceId !== 0n) arbitration.requireDevice(deviceId);
      return create(pb.CapabilitiesResponseSchema, { p4runtimeApiVersion: API_VERSION });
    }),
    SetForwardingPipelineConfig: unary((request: pb.SetForwardingPipelineConfigRequest) => {
      arbitration.requirePrimary(request);
      pipelines.set(request);
      return create(pb.SetForwardingPipelineConfigResponseSchema);
    }),
    GetForwardingPipelineConfig: unary(
      ({ deviceId, responseType }: pb.GetForwardingPipelineConfigRequest) => {
        arbitration.requireDevice(deviceId);
        return create(pb.GetForwardingPipelineConfigResponseSchema, { config: pipelines.get(responseType) });
      },
    ),
    Write: unary((request: pb.WriteRequest) => {
      arbitration.requirePrimary(request);
      writeBatch(pipelines.controlled, request);
      return create(pb.WriteResponseSchema);
    }),
    Read(call: ReadCall) {
      if (reads.admit(call))
        read(served, call).catch((error: unknown) => call.emit("error", grpcStatusOf(error)));
    },
    StreamChannel(call: ServerDuplexStream<pb.StreamMessageRequest, Uint8Array>) {
      if (streams.admit(call)) new ControllerStream(call, served);
    },
  };
}
