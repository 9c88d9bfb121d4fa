import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { buildP4Info } from "../../src/p4runtime/p4info/build.js";
import { loadDeviceConfig } from "../../src/p4runtime/server/device-config.js";
import { exact, served } from "./client.js";

const pipeline = loadDeviceConfig(
  readFileSync(path.resolve(import.meta.dirname, "../../fixtures/p4runtime/psa.p4")),
);

test("a PSA program has digests, translated ports and truncated clones to the CPU", async () => {
  const { digests, typeInfo, pkgInfo } = buildP4Info(pipeline);
  expect([pkgInfo?.arch, typeInfo?.newTypes["PortId_t"]?.representation.case]).toEqual([
    "psa",
    "translatedType",
  ]);
  const { client, stream, outputs } = await served({ program: { pipeline } });
  const session =
    "session_id: 1 replicas { egress_port: 0xfffffffd } class_of_service: 5 packet_length_bytes: 3";
  await client.write([
    `INSERT packet_replication_engine_entry { clone_session_entry { ${session} } }`,
    `INSERT digest_entry { digest_id: ${digests[0]?.preamble?.id} config {} }`,
  ]);
  expect(outputs(1, 0x203, 4, 70_000)).toEqual(["4294967293:050203"]);
  const port = { data: { case: "bitstring", value: Buffer.of(1, 0x11, 0x70) } };
  expect((await stream.next()).update.value).toMatchObject({
    data: [{ data: { value: { members: [port] } } }],
  });
  expect((await stream.next()).update.value).toMatchObject({ payload: Buffer.of(5, 2, 3) });
});

test("an idle entry of a PSA table is reported, and one without a timeout is not", async () => {
  const [table] = buildP4Info(pipeline).tables;
  const tableId = table?.preamble?.id;
  const action = `action { action { action_id: ${table?.actionRefs[0]?.id} } }`;
  const { client, stream } = await served({ program: { pipeline } });
  const written = await client.write([
    `INSERT table_entry { table_id: ${tableId} ${exact(1)} ${action} }`,
    `INSERT table_entry { table_id: ${tableId} ${exact(2)} ${action} idle_timeout_ns: 20000000 metadata: "m" }`,
  ]);
  expect(written).toBe("OK");
  const match = [{ fieldId: 1, fieldMatchType: { case: "exact", value: { value: Buffer.of(2) } } }];
  expect((await stream.next()).update).toMatchObject({
    case: "idleTimeoutNotification",
    value: { tableEntry: [{ tableId, match, idleTimeoutNs: 20_000_000n, metadata: Buffer.from("m") }] },
  });
});
