import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { create, fromJsonString, toBinary } from "@bufbuild/protobuf";
import { credentials, makeClientConstructor } from "@grpc/grpc-js";
import { build } from "esbuild";
import { execute, inScratchFolder, LAUNCHER, milliseconds, ROOT } from "./measure.js";

const ENTRIES = 100_000;
const BATCH = 1000;
const WANTED_PER_SECOND = 20_000;

/** The messages are TypeScript, so they are bundled for this script. */
async function loadMessages(folder) {
  const modules = ["generated/service_pb", "generated/p4info_pb", "grpc"];
  const outfile = path.join(folder, "messages.mjs");
  const contents = modules.map((name) => `export * from "./src/p4runtime/${name}.ts";`).join("\n");
  await build({ stdin: { contents, resolveDir: ROOT }, bundle: true, format: "esm", outfile });
  return import(pathToFileURL(outfile).href);
}

/** A route to 10.x.y.z/32, with a port and an address that vary. */
function insertion(table, action, index) {
  const value = Uint8Array.of(10, index >> 16, index >> 8, index);
  const params = action.params.map(({ id }) => ({ paramId: id, value: Uint8Array.of(1 + (index % 200)) }));
  const entry = {
    tableId: table.preamble.id,
    match: [{ fieldId: 1, fieldMatchType: { case: "lpm", value: { value, prefixLen: 32 } } }],
    action: { type: { case: "action", value: { actionId: action.preamble.id, params } } },
  };
  return { type: 1, entity: { entity: { case: "tableEntry", value: entry } } };
}

async function measure(pb, client, p4info) {
  const table = p4info.tables.find(({ size }) => size === BigInt(ENTRIES));
  const action = p4info.actions.find(
    ({ preamble, params }) => params.length > 0 && table.actionRefs.some(({ id }) => id === preamble.id),
  );
  const primary = { deviceId: 1n, electionId: { low: 1n } };
  const stream = client.StreamChannel().on("error", () => undefined);
  stream.write(create(pb.StreamMessageRequestSchema, { update: { case: "arbitration", value: primary } }));
  await once(stream, "data");
  const updates = Array.from({ length: ENTRIES }, (_, index) => insertion(table, action, index));
  const batches = Array.from({ length: ENTRIES / BATCH }, (_, batch) => {
    const request = create(pb.WriteRequestSchema, {
      ...primary,
      updates: updates.slice(batch * BATCH, (batch + 1) * BATCH),
    });
    return toBinary(pb.WriteRequestSchema, request);
  });

  const start = performance.now();
  for (const batch of batches) {
    await new Promise((resolve, reject) =>
      client.Write(batch, (error) => (error ? reject(error) : resolve())),
    );
  }
  const written = performance.now();
  const query = { entity: { case: "tableEntry", value: { tableId: table.preamble.id } } };
  const responses = await client
    .Read(create(pb.ReadRequestSchema, { deviceId: 1n, entities: [query] }))
    .toArray();
  const read = performance.now();

  const encode = (entities) => toBinary(pb.ReadResponseSchema, create(pb.ReadResponseSchema, { entities }));
  if (
    Buffer.compare(
      encode(responses.flatMap(({ entities }) => entities)),
      encode(updates.map(({ entity }) => entity)),
    ) !== 0
  ) {
    throw new Error("the entries that were read differ from those that were written");
  }
  return { writing: (written - start) / 1000, reading: (read - written) / 1000 };
}

async function serveAndMeasure(folder) {
  const program = path.join(folder, "router.p4");
  const source = readFileSync(path.join(ROOT, "src/cli/starter/router.p4"), "utf8");
  writeFileSync(program, source.replace("default_action", `size = ${ENTRIES}; default_action`));
  const server = spawn(process.execPath, [LAUNCHER, "serve", program, "--listen", "0"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    const [address] = /127\S+/.exec((await once(server.stdout, "data")).toString());
    const pb = await loadMessages(folder);
    const p4info = fromJsonString(
      pb.P4InfoSchema,
      execute(process.execPath, [LAUNCHER, "p4info", program, "--format", "json"]),
    );
    const Client = makeClientConstructor(pb.definitionOf(pb.P4Runtime), "P4Runtime");
    const client = new Client(address, credentials.createInsecure(), { "grpc.enable_http_proxy": 0 });
    const { writing, reading } = await measure(pb, client, p4info).finally(() => client.close());
    const rate = Math.round(ENTRIES / writing);
    const summary = `${ENTRIES} entries written in ${milliseconds(writing)} (${rate} a second), read back in ${milliseconds(reading)}`;
    return { summary, ratio: WANTED_PER_SECOND / rate, target: 1 };
  } finally {
    server.kill();
  }
}

/** Writes routes to `stf serve` over gRPC in batches, and reads them back. The ratio is to the time allowed. */
export function p4runtime() {
  return inScratchFolder(serveAndMeasure);
}
