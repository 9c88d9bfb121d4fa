import { setTimeout as sleep } from "node:timers/promises";
import { create } from "@bufbuild/protobuf";
import { status } from "@grpc/grpc-js";
import { describe, expect, test } from "vitest";
import { present } from "../../src/base/invariant.js";
import {
  PortEventSchema,
  PortRequestSchema,
  Ports,
  type PortEvent,
} from "../../src/p4runtime/generated/ports_pb.js";
import type * as pb from "../../src/p4runtime/generated/service_pb.js";
import { host, parse, served, to, type TestClient } from "./client.js";

const INSERT = `INSERT ${host(1, `action { ${to(2)} }`)}`;
const bid = (id: number, rest = "") => `device_id: 1 election_id { low: ${id} } ${rest}`;

type Stream = ReturnType<TestClient["stream"]>;

async function nextOf<Message>(stream: Stream, kind: string): Promise<Message> {
  const { update } = await stream.next();
  expect(update.case).toBe(kind);
  return update.value as Message;
}

async function advice(stream: Stream): Promise<string> {
  const { status: given, electionId } = await nextOf<pb.MasterArbitrationUpdate>(stream, "arbitration");
  return `${status[present(given).code]} ${electionId?.low}`;
}

describe("arbitration", () => {
  test("the highest id ever seen is the primary's", async () => {
    const { client, stream: first } = await served();
    const second = client.stream(bid(5));
    expect([await advice(first), await advice(second)]).toEqual(["ALREADY_EXISTS 5", "OK 5"]);
    expect([await client.write(INSERT), await client.write(INSERT, bid(5))]).toEqual([
      "PERMISSION_DENIED",
      "OK",
    ]);
    second.call.cancel();
    expect(await advice(first)).toBe("NOT_FOUND 5");
    expect([await client.write(INSERT), await client.write(INSERT, bid(5))]).toEqual([
      "PERMISSION_DENIED",
      "PERMISSION_DENIED",
    ]);
    first.send(`arbitration { ${bid(5)} }`);
    expect(await advice(first)).toBe("OK 5");
    first.send(`arbitration { ${bid(2)} }`);
    expect(await advice(first)).toBe("NOT_FOUND 5");
  });

  test("each role has a primary of its own, and a controller without an id is none", async () => {
    const { client } = await served();
    expect(await client.write(INSERT, bid(1, 'role: "acl"'))).toBe("NOT_FOUND");
    const standby = client.stream('device_id: 1 role { name: "acl" }');
    expect(await advice(standby)).toBe("NOT_FOUND undefined");
    expect(await client.write(INSERT, 'device_id: 1 role: "acl"')).toBe("PERMISSION_DENIED");
    client.stream(bid(1, 'role { name: "acl" config { type_url: "x/y" } }'));
    expect((await nextOf<pb.MasterArbitrationUpdate>(standby, "arbitration")).role).toMatchObject({
      name: "acl",
      config: { typeUrl: "x/y" },
    });
    expect(await client.write(INSERT, bid(1, 'role: "acl"'))).toBe("OK");
  });

  test("a bad update ends the stream", async () => {
    const { client, stream } = await served();
    expect(await client.stream("device_id: 2").ended).toBe("NOT_FOUND");
    expect(await client.stream(bid(1)).ended).toBe("INVALID_ARGUMENT");
    stream.send(`arbitration { ${bid(1, 'role { name: "other" }')} }`);
    expect(await stream.ended).toBe("FAILED_PRECONDITION");
  });

  test("a stream that has ended makes room for another", async () => {
    const { client } = await served();
    for (let round = 0; round < 70; round++) {
      await client.stream("device_id: 2").ended;
      const stream = client.stream("device_id: 1");
      await stream.next();
      if (round % 2 === 0) stream.call.cancel();
      else stream.call.end();
      const read = client.startRead("counter_entry {}").on("error", () => undefined);
      if (round % 2 === 0) read.cancel();
      else await read.toArray();
    }
    const crowd = Array.from({ length: 63 }, () => client.stream("device_id: 1"));
    await Promise.all(crowd.map((stream) => stream.next()));
    expect(await client.stream("device_id: 1").ended).toBe("RESOURCE_EXHAUSTED");
  }, 30_000);
});

test("packet-out and packet-in carry their metadata", async () => {
  const { server, client, stream, ports } = await served();
  const left: string[] = [];
  server.watch({ left: (port, packet) => left.push(`${port} ${Buffer.from(packet)}`) });
  const packetOut =
    'packet { payload: "abc" metadata { metadata_id: 1 value: "\\1\\1" } metadata { metadata_id: 2 value: "\\0" } }';
  stream.send(packetOut);
  await expect.poll(() => left).toEqual(["257 abc"]);
  ports(8, 0, 0, 300);
  const { payload, metadata } = await nextOf<pb.PacketIn>(stream, "packet");
  expect([payload, ...metadata.map(({ value }) => value)].map((part) => [...part])).toEqual([
    [8, 0, 0, 0],
    [1, 44],
    [0],
  ]);

  stream.send('packet { payload: "abc" }');
  expect(await nextOf(stream, "error")).toMatchObject({
    canonicalCode: status.INVALID_ARGUMENT,
    details: { case: "packetOut" },
  });
  const backup = client.stream("device_id: 1");
  await backup.next();
  backup.send(packetOut);
  expect(await nextOf(backup, "error")).toMatchObject({ canonicalCode: status.PERMISSION_DENIED });
});

test("digests come in lists, and not again until they are acknowledged", async () => {
  const { client, stream, ports } = await served();
  const config = (verb: string, fields: string) =>
    client.write(`${verb} digest_entry { digest_id: $seen_t config { ${fields} } }`);
  const nextList = async () => {
    const { listId, data } = await nextOf<pb.DigestList>(stream, "digest");
    const members = data.map(({ data: struct }) => (struct.case === "struct" ? struct.value.members : []));
    return {
      listId,
      values: members.map((fields) => fields.map(({ data: field }) => (field.value as Uint8Array)[0])),
    };
  };
  ports(9, 7);
  expect(await config("MODIFY", "")).toBe("NOT_FOUND");
  await config("INSERT", "max_list_size: 2 max_timeout_ns: 900000000000 ack_timeout_ns: 900000000000");
  for (const key of [1, 1, 2, 1, 3, 4]) ports(9, key, 0xff);
  const [first, second] = [await nextList(), await nextList()];
  expect([first.values, second.values]).toEqual([
    [
      [1, 255],
      [2, 255],
    ],
    [
      [3, 255],
      [4, 255],
    ],
  ]);
  stream.send(`digest_ack { digest_id: $seen_t list_id: ${first.listId} }`);
  stream.send("digest_ack { digest_id: 1 }");
  await nextOf(stream, "error");
  for (const key of [3, 2, 5]) ports(9, key, 0xff);
  expect((await nextList()).values).toEqual([
    [2, 255],
    [5, 255],
  ]);

  await config("MODIFY", "max_timeout_ns: 1000000 ack_timeout_ns: 1000000");
  for (let round = 0; round < 2; round++) {
    ports(9, 6);
    expect((await nextList()).values).toEqual([[6, 0]]);
    await sleep(5);
  }
});

test("an idle entry is reported again and again, and a hit makes an entry young", async () => {
  const { client, stream, ports } = await served();
  await client.write([
    INSERT,
    `INSERT ${host(2, `action { ${to(2)} } idle_timeout_ns: 20000000 metadata: "m"`)}`,
  ]);
  for (let round = 0; round < 2; round++) {
    const { tableEntry } = await nextOf<pb.IdleTimeoutNotification>(stream, "idleTimeoutNotification");
    expect(
      tableEntry.map(({ idleTimeoutNs, metadata }) => `${idleTimeoutNs} ${Buffer.from(metadata)}`),
    ).toEqual(["20000000 m"]);
  }
  ports(1, 1);
  const found = await client.readMessages("table_entry { table_id: $hosts time_since_last_hit {} }");
  const [hit, idle] = found.map(({ entity }) =>
    entity.case === "tableEntry" ? present(entity.value.timeSinceLastHit).elapsedNs : 0n,
  );
  expect(present(idle) - present(hit)).toBeGreaterThan(40_000_000n);
});

test("packet-ins for a controller that does not read are dropped", async () => {
  const { server, client, stream } = await served();
  const packet = new Uint8Array(60_000).fill(8);
  for (let count = 0; count < 1000; count++) server.send(0, packet);
  stream.send(`arbitration { ${bid(1)} }`);
  let count = 0;
  while ((await stream.next()).update.case === "packet") count++;
  expect(count).toBeLessThan(100);
  expect(await client.write(INSERT)).toBe("OK");
}, 30_000);

describe("the Ports service", () => {
  test("sends packets in, and tells of what leaves, of faults and of barriers in order", async () => {
    const { client } = await served();
    const exchange = client.open<PortEvent>(Ports, "Exchange");
    for (const request of [
      'packet { port: 3 data: "\\4\\0\\2\\0" }',
      'packet { data: "\\16\\0\\1\\0" }',
      "packet { port: 512 }",
      "barrier: 7",
    ]) {
      exchange.send(request);
    }
    expect((await exchange.next()).event.value).toMatchObject({ port: 2, data: Buffer.of(4, 0, 2, 0) });
    expect((await exchange.next()).event.value).toMatch(/served\.p4:\d+: .*assert/);
    expect((await exchange.next()).event.value).toMatch(/no port 512/);
    expect(await exchange.next()).toEqual(parse(PortEventSchema, "barrier: 7"));
  });

  test("holds back a caller's own packets rather than lose any", async () => {
    const { client } = await served();
    const exchange = client.open<PortEvent>(Ports, "Exchange");
    const request = create(PortRequestSchema, {
      request: { case: "packet", value: { data: new Uint8Array(60_000) } },
    });
    exchange.call.pause();
    for (let count = 0; count < 400; count++) exchange.call.write(request);
    await sleep(200);
    exchange.call.resume();
    await expect.poll(() => exchange.received.length, { timeout: 20_000 }).toBe(400);
  }, 30_000);

  test("cuts off a caller that falls far behind", async () => {
    const { server, client } = await served();
    const exchange = client.open<PortEvent>(Ports, "Exchange");
    exchange.send("barrier: 1");
    await exchange.next();
    for (let count = 0; count < 400; count++) server.send(0, new Uint8Array(60_000));
    expect(await exchange.ended).toBe("RESOURCE_EXHAUSTED");
  }, 30_000);
});
