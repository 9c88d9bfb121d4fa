import fc from "fast-check";
import { expect, test } from "vitest";
import {
  decodeSigned,
  decodeUnsigned,
  encodeSigned,
  encodeUnsigned,
} from "../../src/p4runtime/bytestrings.js";
import { bytes, entities, exact, host, served, to } from "./client.js";

const cell = (kind: string, name: string, index: number | undefined, rest = "") =>
  `${kind}_entry { ${kind}_id: $${name} ${index === undefined ? "" : `index { index: ${index} }`} ${rest} }`;
const group = (rest: string) => `packet_replication_engine_entry { multicast_group_entry { ${rest} } }`;
const session = (rest: string) => `packet_replication_engine_entry { clone_session_entry { ${rest} } }`;
const special = (...members: string[]) =>
  `value_set_entry { value_set_id: $special ${members.map((member) => `members { ${member} }`).join(" ")} }`;

test("byte strings are the shortest that hold their value", () => {
  fc.assert(
    fc.property(fc.bigInt(-(2n ** 99n), 2n ** 99n - 1n), fc.nat(99), (wide, shift) => {
      const value = wide >> BigInt(shift);
      const magnitude = value < 0n ? -value : value;
      expect(decodeSigned(encodeSigned(value), 100, "it")).toBe(value);
      expect(decodeUnsigned(encodeUnsigned(magnitude), 100, "it")).toBe(magnitude);
      expect(encodeUnsigned(magnitude)).toHaveLength(Math.ceil(magnitude.toString(16).length / 2));
    }),
    { seed: 1 },
  );
  expect([127n, 128n, -128n, -129n].map((value) => encodeSigned(value).length)).toEqual([1, 2, 1, 2]);
});

test("counters and registers are read and written, by index or whole", async () => {
  const { client, ports } = await served();
  await client.write([
    `MODIFY ${cell("counter", "seen", undefined, "data { packet_count: 5 }")}`,
    `MODIFY ${cell("register", "last", undefined, 'data { bitstring: "\\377\\376" }')}`,
  ]);
  ports(10, 1, 3);
  expect(await client.read(cell("counter", "seen", 1), "register_entry {}")).toEqual(
    entities(
      cell("counter", "seen", 1, "data { packet_count: 6 byte_count: 4 }"),
      ...[0xfe, 3, 0xfe].map((value, index) =>
        cell("register", "last", index, `data { bitstring: ${bytes(value)} }`),
      ),
    ),
  );
  expect(
    await client.write([
      `INSERT ${cell("counter", "seen", 0)}`,
      `MODIFY ${cell("counter", "seen", -1)}`,
      `MODIFY ${cell("counter", "seen", 4)}`,
      `MODIFY ${cell("register", "last", 0, "data { bool: true }")}`,
      `MODIFY ${cell("register", "last", 0, 'data { bitstring: "\\0\\200" }')}`,
    ]),
  ).toBe("INVALID_ARGUMENT INVALID_ARGUMENT OUT_OF_RANGE INVALID_ARGUMENT OUT_OF_RANGE");
});

test("two-rate and single-rate meters mark packets, and follow the wall clock", async () => {
  const { client, ports } = await served();
  const twoRate = cell("meter", "two_rate", 0, "config { cburst: 1 pburst: 3 }");
  const oneRate = cell("meter", "one_rate", 0, "config { cburst: 2 pburst: 2 eburst: 1 }");
  expect(await client.write([`MODIFY ${twoRate}`, `MODIFY ${oneRate}`])).toBe("OK");
  expect([11, 11, 11, 11, 12, 12, 12, 12].flatMap((mode) => ports(mode))).toEqual([1, 2, 2, 3, 1, 1, 2, 3]);
  expect(await client.read(cell("meter", "two_rate", undefined))).toEqual(
    entities(twoRate, cell("meter", "two_rate", 1)),
  );
  const swapped = [twoRate.replace("two", "one"), oneRate.replace("one", "two")];
  expect(await client.write(swapped.map((meter) => `MODIFY ${meter}`))).toBe(
    "INVALID_ARGUMENT INVALID_ARGUMENT",
  );
  await client.write(
    `MODIFY ${cell("meter", "one_rate", 0, "config { cir: 50 pir: 50 cburst: 1 pburst: 1 }")}`,
  );
  while (ports(12)[0] === 1);
  await expect.poll(() => ports(12)).toEqual([1]);
});

const colours = (...packets: number[]) =>
  ["green", "yellow", "red"]
    .map(
      (name, index) =>
        `${name} { packet_count: ${packets[index]} byte_count: ${4 * Number(packets[index])} }`,
    )
    .join(" ");

test.each([0, undefined])("a meter counts its colours until they are cleared at index %s", async (index) => {
  const { client, ports } = await served();
  const config = "config { cburst: 1 pburst: 3 }";
  const write = (rest: string) =>
    client.write(`MODIFY ${cell("meter", "two_rate", index, `${config} ${rest}`)}`);
  const read = () => client.read(cell("meter", "two_rate", 0, "counter_data {}"));
  const counted = (...packets: number[]) =>
    entities(cell("meter", "two_rate", 0, `${config} counter_data { ${colours(...packets)} }`));
  await write("");
  for (let count = 0; count < 6; count++) ports(11);
  expect([await write(""), await write("counter_data { red { byte_count: 1 } }")]).toEqual([
    "OK",
    "INVALID_ARGUMENT",
  ]);
  expect(await read()).toEqual(counted(1, 2, 3));
  await write("counter_data { red {} }");
  expect(await read()).toEqual(counted(0, 0, 0));
});

test("the default entry has a direct counter and meter, which misses use", async () => {
  const { client, ports } = await served();
  const fallback = (rest = "") => `table_entry { table_id: $hosts is_default_action: true ${rest} }`;
  const action = `action { ${to(4)} }`;
  const rates = "{ cburst: 1 pburst: 2 }";
  expect(await client.write(`MODIFY ${fallback(`${action} meter_config ${rates}`)}`)).toBe("OK");
  expect([1, 1, 1].flatMap((mode) => ports(mode))).toEqual([4, 5, 6]);
  const counts = "{ packet_count: 3 byte_count: 12 }";
  expect(
    await client.read(
      fallback("counter_data {} meter_config {} meter_counter_data {}"),
      `direct_counter_entry { ${fallback()} }`,
      `direct_meter_entry { ${fallback()} counter_data {} }`,
      "direct_counter_entry {}",
    ),
  ).toEqual(
    entities(
      fallback(
        `${action} counter_data ${counts} meter_config ${rates} meter_counter_data { ${colours(1, 1, 1)} }`,
      ),
      `direct_counter_entry { ${fallback()} data ${counts} }`,
      `direct_meter_entry { ${fallback()} config ${rates} counter_data { ${colours(1, 1, 1)} } }`,
    ),
  );
  await client.write(`MODIFY ${fallback()}`);
  const meter = `direct_meter_entry { ${fallback()} }`;
  expect(await client.read(meter)).toEqual(entities(meter));
});

test("an action set in the RANDOM mode spreads equal packets", async () => {
  const { client, ports } = await served();
  const members = [2, 3].map((port) => `action_profile_actions { ${to(port)} weight: 1 }`).join(" ");
  const entry = (key: number, mode: string) =>
    balance(key, `action_profile_action_set { ${members} action_selection_mode: ${mode} }`);
  expect(await client.write([`INSERT ${entry(1, "HASH")}`, `INSERT ${entry(2, "RANDOM")}`])).toBe("OK");
  const spread = (note: number) => new Set(Array.from({ length: 30 }, () => ports(5, 0, note)).flat());
  expect([spread(1), spread(2)]).toEqual([new Set([2]), new Set([2, 3])]);
});

test("a value set matches by mask and by range", async () => {
  const { client, ports } = await served();
  const member =
    'match { field_id: 1 ternary { value: "\\1" mask: "\\17" } } match { field_id: 2 range { low: "\\2" high: "\\4" } }';
  expect(await client.write(`MODIFY ${special(member)}`)).toBe("OK");
  expect([ports(13, 0x31, 4), ports(13, 0x32, 4), ports(13, 0x31, 5)]).toEqual([[2], [1], [1]]);
  expect(await client.read("value_set_entry {}")).toEqual(entities(special(member)));
  const tooMany = special(member, member, "");
  expect(await client.write([`MODIFY ${special(member, member)}`, `MODIFY ${tooMany}`])).toBe(
    "ALREADY_EXISTS RESOURCE_EXHAUSTED",
  );
});

test("multicast groups and clone sessions copy packets", async () => {
  const { client, outputs, ports } = await served();
  const written = [
    group(
      'multicast_group_id: 3 replicas { port: "\\5" instance: 1 } replicas { egress_port: 4 } metadata: "m"',
    ),
    session(
      'session_id: 2 replicas { port: "\\6" } replicas { port: "\\377\\377\\377\\375" } packet_length_bytes: 3',
    ),
  ];
  expect(await client.write(written.map((entry) => `INSERT ${entry}`))).toBe("OK");
  expect(ports(6, 3)).toEqual([5, 4]);
  expect(outputs(7, 2, 9)).toEqual(["6:070002", "510:000007", "1:07000209"]);
  expect(await client.read(group(""), session(""))).toEqual(entities(...written));
  const twice = "replicas { egress_port: 1 } ".repeat(2);
  expect(
    await client.write([
      `INSERT ${group("multicast_group_id: 0")}`,
      `MODIFY ${group(`multicast_group_id: 3 ${twice}`)}`,
      `MODIFY ${session("session_id: 2 replicas { egress_port: 512 }")}`,
      `DELETE ${session("session_id: 3")}`,
      `DELETE ${group("multicast_group_id: 3")}`,
    ]),
  ).toBe("INVALID_ARGUMENT INVALID_ARGUMENT INVALID_ARGUMENT NOT_FOUND OK");
  expect(ports(6, 3)).toEqual([]);
});

const small = fc.integer({ min: 1, max: 2 });
const balance = (key: number, action: string) =>
  `table_entry { table_id: $balance ${exact(key)} action { ${action} } }`;
const anyEntity = fc
  .tuple(small, small)
  .chain(([id, value]) =>
    fc.constantFrom(
      host(id, `action { ${to(value)} } counter_data { byte_count: ${value} } controller_metadata: ${value}`),
      `direct_meter_entry { ${host(id)} config { pir: ${value} pburst: 1000000 cburst: 1000000 } }`,
      `table_entry { table_id: $hosts is_default_action: true action { ${to(value)} } }`,
      `direct_counter_entry { table_entry { table_id: $hosts is_default_action: true } data { byte_count: ${value} } }`,
      `table_entry { table_id: $rules priority: ${id} action { ${to(value)} } }`,
      `action_profile_member { action_profile_id: $paths member_id: ${id} ${to(value)} }`,
      `action_profile_group { action_profile_id: $paths group_id: ${id} members { member_id: ${value} weight: 2 } }`,
      balance(id, `action_profile_group_id: ${value}`),
      balance(id, `action_profile_action_set { action_profile_actions { ${to(value)} weight: ${value} } }`),
      cell("counter", "seen", id === 1 ? undefined : id, `data { byte_count: ${value} }`),
      cell("meter", "two_rate", id === 1 ? undefined : 0, `config { pir: ${value} }`),
      cell("register", "last", id === 1 ? undefined : id, `data { bitstring: ${bytes(value)} }`),
      group(`multicast_group_id: ${id} replicas { egress_port: ${value} }`),
      session(`session_id: ${id} replicas { egress_port: ${value} }`),
      special(`match { field_id: 2 range { low: ${bytes(value)} high: "\\4" } }`),
      `digest_entry { digest_id: $seen_t config { max_list_size: ${value} } }`,
    ),
  );
const anyUpdate = fc
  .tuple(fc.constantFrom("INSERT", "MODIFY", "DELETE"), anyEntity)
  .map((parts) => parts.join(" "));

const EVERYTHING = [
  "table_entry { counter_data {} meter_config {} }",
  "table_entry { is_default_action: true counter_data {} }",
  ...["action_profile_member", "action_profile_group", "packet_replication_engine_entry"].map(
    (kind) => `${kind} {}`,
  ),
  ...["counter", "meter", "register", "value_set", "digest", "extern"].map((kind) => `${kind}_entry {}`),
];

test.each(["ROLLBACK_ON_ERROR", "DATAPLANE_ATOMIC"])(
  "a batch that fails under %s leaves no trace",
  async (mode) => {
    // The twin shows which updates succeed in a row, so that the failing batch gets to its end.
    const [own, twin] = [await served(), await served()];
    const probe = ({ ports }: typeof own) =>
      [3, 5, 6, 7, 13].flatMap((kind) => [ports(kind, 1, 1), ports(kind, 2, 2)]);
    const snapshot = async (of: typeof own) => [(await of.client.read(...EVERYTHING)).sort(), probe(of)];
    const fields = `device_id: 1 election_id { low: 1 } atomicity: ${mode}`;
    for (const updates of fc.sample(fc.array(anyUpdate, { minLength: 60, maxLength: 60 }), {
      seed: mode.length,
      numRuns: 12,
    })) {
      const codes = (await twin.client.write(updates)).split(" ");
      expect(codes).not.toContain("INTERNAL");
      const good = updates.filter((_, index) => codes[index] === "OK");
      const before = await snapshot(own);
      expect(before[0]).not.toContain("UNIMPLEMENTED");
      expect(await own.client.write([...good, `DELETE ${host(9)}`], fields)).toBe(
        `${"ABORTED ".repeat(good.length)}NOT_FOUND`,
      );
      expect(await snapshot(own)).toEqual(before);
      expect(await own.client.write(good, fields)).toBe("OK");
      expect((await snapshot(own))[0]).toEqual((await snapshot(twin))[0]);
    }
  },
  60_000,
);
