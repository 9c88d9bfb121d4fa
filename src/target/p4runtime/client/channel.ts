// P4Runtime's calls over gRPC, with nothing added.
import { createSecureContext } from "node:tls";
import {
  create,
  fromBinary,
  type DescService,
  type Message,
  type MessageInitShape,
} from "@bufbuild/protobuf";
import * as grpc from "@grpc/grpc-js";
import { refuse } from "../../../base/diagnostics.js";
import { readBytes } from "../../../base/files.js";
import { present } from "../../../base/invariant.js";
import type { Entity } from "../../../p4runtime/generated/entities_pb.js";
import * as pb from "../../../p4runtime/generated/service_pb.js";
import { StatusSchema } from "../../../p4runtime/generated/status_pb.js";
import { definitionOf } from "../../../p4runtime/grpc.js";
import { CODE, StatusError, type CodeName } from "../../../p4runtime/status.js";
import { TargetLost } from "../../external/device.js";

/** Paths of files in PEM. Without `ca`, the system's authorities are trusted. */
export interface TlsFiles {
  readonly ca?: string | undefined;
  readonly certificate?: string | undefined;
  readonly key?: string | undefined;
  readonly serverName?: string | undefined;
}

export interface ChannelOptions {
  readonly address: string;
  readonly tls?: TlsFiles | undefined;
  /** In milliseconds. */
  readonly timeouts: { readonly connect: number; readonly reply: number };
}

const MAX_MESSAGE_BYTES = 256 * 2 ** 20;
const METHODS = definitionOf(pb.P4Runtime);
const TRANSPORT_CODES: readonly CodeName[] = ["UNAVAILABLE", "DEADLINE_EXCEEDED", "CANCELLED"];

export function codeNamed(code: number): CodeName {
  return (Object.keys(CODE) as CodeName[]).find((name) => CODE[name] === code) ?? "UNKNOWN";
}

/** The device has refused a call. `code` and `message` are of the first part that failed, or else of the call. */
export class DeviceRefusal extends StatusError {
  constructor(
    readonly callCode: CodeName,
    callMessage: string,
    /** The outcome of each update or entity, if the device tells them. */
    readonly parts: readonly pb.Error[],
  ) {
    const failed = parts.find(({ canonicalCode }) => canonicalCode !== CODE.OK);
    const code = failed ? codeNamed(failed.canonicalCode) : callCode;
    super(code, `the device answers ${code}: ${failed?.message ?? callMessage}`);
  }
}

function partsOf(metadata: grpc.Metadata | undefined): pb.Error[] {
  const [details] = metadata?.get("grpc-status-details-bin") ?? [];
  if (!Buffer.isBuffer(details)) return [];
  try {
    return fromBinary(StatusSchema, details).details.map(({ value }) => fromBinary(pb.ErrorSchema, value));
  } catch {
    return [];
  }
}

function credentialsOf(tls: TlsFiles | undefined): grpc.ChannelCredentials {
  if (tls === undefined) return grpc.credentials.createInsecure();
  if ((tls.certificate === undefined) !== (tls.key === undefined)) {
    refuse(undefined, "TLS needs both 'certificate' and 'key', or neither");
  }
  const [ca, cert, key] = [tls.ca, tls.certificate, tls.key].map((file) =>
    file ? readBytes(file) : undefined,
  );
  try {
    createSecureContext({ ca, cert, key });
    return grpc.credentials.createSsl(ca, key, cert);
  } catch (error) {
    return refuse(undefined, `cannot use these TLS files: ${(error as Error).message}`, "give them in PEM");
  }
}

/** Every call throws a `DeviceRefusal`, or `TargetLost` if there is no answer. */
export class Channel {
  private readonly client: grpc.Client;

  constructor(readonly options: ChannelOptions) {
    const { address, tls } = options;
    // gRPC would print what we report ourselves.
    if (process.env["GRPC_VERBOSITY"] === undefined) grpc.setLogVerbosity(grpc.logVerbosity.NONE);
    this.client = new grpc.Client(`dns:${address}`, credentialsOf(tls), {
      "grpc.enable_http_proxy": 0,
      "grpc.use_local_subchannel_pool": 1,
      "grpc.service_config_disable_resolution": 1,
      "grpc.max_receive_message_length": MAX_MESSAGE_BYTES,
      ...(tls?.serverName && { "grpc.ssl_target_name_override": tls.serverName }),
    });
  }

  capabilities(): Promise<pb.CapabilitiesResponse> {
    return this.unary("Capabilities", create(pb.CapabilitiesRequestSchema));
  }

  async write(request: MessageInitShape<typeof pb.WriteRequestSchema>): Promise<void> {
    await this.unary("Write", create(pb.WriteRequestSchema, request));
  }

  async read(request: MessageInitShape<typeof pb.ReadRequestSchema>): Promise<Entity[]> {
    const { path, requestSerialize, responseDeserialize } = present(METHODS["Read"]);
    const message = create(pb.ReadRequestSchema, request);
    const deadline = Date.now() + this.options.timeouts.reply;
    const call = this.client.makeServerStreamRequest(path, requestSerialize, responseDeserialize, message, {
      deadline,
    });
    const batches: Entity[][] = [];
    try {
      for await (const response of call) batches.push((response as pb.ReadResponse).entities);
    } catch (error) {
      throw this.errorOf(error as grpc.ServiceError);
    }
    return batches.flat();
  }

  async setPipeline(
    request: MessageInitShape<typeof pb.SetForwardingPipelineConfigRequestSchema>,
  ): Promise<void> {
    const message = create(pb.SetForwardingPipelineConfigRequestSchema, request);
    await this.unary("SetForwardingPipelineConfig", message, this.options.timeouts.connect);
  }

  getPipeline(
    request: MessageInitShape<typeof pb.GetForwardingPipelineConfigRequestSchema>,
  ): Promise<pb.GetForwardingPipelineConfigResponse> {
    return this.unary(
      "GetForwardingPipelineConfig",
      create(pb.GetForwardingPipelineConfigRequestSchema, request),
    );
  }

  openStream<Request, Response>(
    service: DescService,
    name: string,
  ): grpc.ClientDuplexStream<Request, Response> {
    const { path, requestSerialize, responseDeserialize } = present(definitionOf(service)[name]);
    return this.client.makeBidiStreamRequest(path, requestSerialize, responseDeserialize);
  }

  errorOf({ code, details, metadata }: Partial<grpc.StatusObject>): DeviceRefusal | TargetLost {
    const name = codeNamed(code ?? CODE.UNKNOWN);
    const device = `the device at ${this.options.address}`;
    if (name === "DEADLINE_EXCEEDED") return new TargetLost(`${device} did not answer in time`);
    if (!TRANSPORT_CODES.includes(name)) return new DeviceRefusal(name, details ?? "", partsOf(metadata));
    const cause = details?.replace(/^.*Last error: (Error: )?|\.? Resolution note: *$/g, "").trim();
    return new TargetLost(`cannot reach ${device}: ${cause || name}`);
  }

  close(): void {
    this.client.close();
  }

  private unary<Response>(
    name: string,
    request: Message,
    limit = this.options.timeouts.reply,
  ): Promise<Response> {
    const { path, requestSerialize, responseDeserialize } = present(METHODS[name]);
    const options = { deadline: Date.now() + limit };
    return new Promise((resolve, reject) => {
      this.client.makeUnaryRequest(
        path,
        requestSerialize,
        responseDeserialize,
        request,
        options,
        (error, response) => (error ? reject(this.errorOf(error)) : resolve(response as Response)),
      );
    });
  }
}
