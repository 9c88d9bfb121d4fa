// A bare P4Runtime client. Messages are in text format, with `$name` for the id of the object with that alias.
import { once } from "node:events";
import path from "node:path";
import { create, fromBinary, type DescMessage, type DescService } from "@bufbuild/protobuf";
import { fromText, toText } from "@bufbuild/protobuf/txtpb";
import { Client, credentials, status, type ChannelCredentials, type ServiceError } from "@grpc/grpc-js";
import { onTestFinished, vi } from "vitest";
import { present } from "../../src/base/invariant.js";
import { EntitySchema, type Entity } from "../../src/p4runtime/generated/entities_pb.js";
import * as pb from "../../src/p4runtime/generated/service_pb.js";
import { StatusSchema } from "../../src/p4runtime/generated/status_pb.js";
import { definitionOf } from "../../src/p4runtime/grpc.js";
import { buildP4Info } from "../../src/p4runtime/p4info/build.js";
import { startServer, type ServerOptions } from "../../src/p4runtime/server/server.js";
import { loadProgram } from "../../src/run/programs.js";

export const SERVED = path.resolve(import.meta.dirname, "../../fixtures/p4runtime/served.p4");
export const { pipeline } = loadProgram({ path: SERVED }, { includePaths: [], defines: [] });
export const p4info = buildP4Info(pipeline);

const preambles = Object.values(p4info).flatMap((objects) => (Array.isArray(objects) ? objects : []));
const ids = new Map<string, number>(preambles.map(({ preamble }) => [preamble.alias, preamble.id]));

export function parse<Desc extends DescMessage>(schema: Desc, text: string) {
  return fromText(
    schema,
    text.replace(/\$(\w+)/g, (_, alias) => String(ids.get(alias))),
  );
}

export function entities(...texts: string[]): string[] {
  return texts.map((text) => toText(EntitySchema, parse(EntitySchema, text)));
}

/** The code of each part of a batch, or else the code of the call. */
export function codesOf(error: ServiceError): string[] {
  const [details] = error.metadata.get("grpc-status-details-bin");
  if (details === undefined) return [status[error.code]];
  const errors = fromBinary(StatusSchema, details as Buffer).details;
  return errors.map(({ value }) => present(status[fromBinary(pb.ErrorSchema, value).canonicalCode]));
}

export class TestClient {
  private readonly client: Client;

  constructor(address: string, security: ChannelCredentials = credentials.createInsecure()) {
    this.client = new Client(address, security, {
      "grpc.enable_http_proxy": 0,
      "grpc.use_local_subchannel_pool": 1,
    });
    onTestFinished(() => this.client.close());
  }

  call<Response>(name: string, request: object): Promise<Response> {
    const { path, requestSerialize, responseDeserialize } = present(definitionOf(pb.P4Runtime)[name]);
    return new Promise((resolve, reject) => {
      this.client.makeUnaryRequest(path, requestSerialize, responseDeserialize, request, (error, response) =>
        error ? reject(error) : resolve(response),
      );
    });
  }

  /** Gives the codes, joined by spaces. */
  attempt(name: string, request: object): Promise<string> {
    return this.call(name, request).then(
      () => "OK",
      (error) => codesOf(error).join(" "),
    );
  }

  /** Each update is like "INSERT table_entry { ... }". */
  write(
    updates: string | readonly string[],
    fields = "device_id: 1 election_id { low: 1 }",
  ): Promise<string> {
    const texts = [updates]
      .flat()
      .map((update) => update.replace(/^(\w+)(.*)$/s, "updates { type: $1 entity { $2 } }"));
    return this.attempt("Write", parse(pb.WriteRequestSchema, `${fields} ${texts.join(" ")}`));
  }

  startRead(...texts: string[]) {
    const { path, requestSerialize, responseDeserialize } = present(definitionOf(pb.P4Runtime)["Read"]);
    const request = create(pb.ReadRequestSchema, {
      deviceId: 1n,
      entities: texts.map((text) => parse(EntitySchema, text)),
    });
    return this.client.makeServerStreamRequest(path, requestSerialize, responseDeserialize, request);
  }

  async readMessages(...texts: string[]): Promise<Entity[]> {
    const found: Entity[] = [];
    for await (const response of this.startRead(...texts)) found.push(...response.entities);
    return found;
  }

  /** Gives the entities as `entities` does, or else the codes. */
  read(...texts: string[]): Promise<string[]> {
    return this.readMessages(...texts).then(
      (found) => found.map((entity) => toText(EntitySchema, entity)),
      codesOf,
    );
  }

  open<Response>(service: DescService, name: string) {
    const { path, requestSerialize, responseDeserialize } = present(definitionOf(service)[name]);
    const { input } = present(service.methods.find((method) => method.name === name));
    const call = this.client.makeBidiStreamRequest(path, requestSerialize, responseDeserialize);
    const received: Response[] = [];
    call.on("data", (response) => received.push(response));
    const ended = once(call, "error").then(([error]) => status[error.code]);
    const next = () => vi.waitUntil(() => received.shift(), { interval: 2, timeout: 10_000 });
    return { call, received, ended, next, send: (text: string) => call.write(parse(input, text)) };
  }

  stream(arbitration: string) {
    const stream = this.open<pb.StreamMessageResponse>(pb.P4Runtime, "StreamChannel");
    stream.send(`arbitration { ${arbitration} }`);
    return stream;
  }
}

/** A server with served.p4, and a client that is its primary. */
export async function served(options: ServerOptions = { program: { pipeline } }) {
  const server = await startServer(options);
  onTestFinished(server.close);
  const client = new TestClient(server.address);
  const stream = client.stream("device_id: 1 election_id { low: 1 }");
  await stream.next();
  /** Sends a probe header, and gives what leaves as "PORT:HEX". */
  const outputs = (mode: number, key = 0, note = 0, port = 0) => {
    const left: string[] = [];
    const stop = server.watch({
      left: (egress, packet) => left.push(`${egress}:${Buffer.from(packet).toString("hex")}`),
    });
    server.send(port, Uint8Array.of(mode, key >> 8, key & 0xff, note));
    stop();
    return left;
  };
  const ports = (...probe: Parameters<typeof outputs>) => outputs(...probe).map((output) => parseInt(output));
  return { server, client, stream, outputs, ports };
}

export function bytes(value: number): string {
  const digits = value.toString(16);
  return `"${digits.padStart(digits.length + (digits.length % 2), "0").replace(/../g, "\\x$&")}"`;
}

export function to(port: number): string {
  return `action { action_id: $to params { param_id: 1 value: ${bytes(port)} } }`;
}

export function exact(value: number): string {
  return `match { field_id: 1 exact { value: ${bytes(value)} } }`;
}

export function host(key: number, rest = ""): string {
  return `table_entry { table_id: $hosts ${exact(key)} ${rest} }`;
}
