import { describe, expect, test } from "vitest";
import { present } from "../../src/base/invariant.js";
import { entities, exact, host, served, to } from "./client.js";

const TO_2 = `action { ${to(2)} }`;
const rule = (fields: string) => `table_entry { table_id: $rules ${fields} ${TO_2} }`;
const route = (lpm: string) =>
  `table_entry { table_id: $routes match { field_id: 1 lpm { ${lpm} } } ${TO_2} }`;
const ternary = (value: string, mask: string) =>
  `match { field_id: 1 ternary { value: "${value}" mask: "${mask}" } }`;
const range = (low: string, high: string) => `match { field_id: 5 range { low: "${low}" high: "${high}" } }`;
const byDefault = (table: string, rest = "") =>
  `table_entry { table_id: $${table} is_default_action: true ${rest} }`;

test("an entry forwards, is modified and is deleted", async () => {
  const { client, ports } = await served();
  expect(await client.write(`INSERT ${host(5, TO_2)}`)).toBe("OK");
  expect(ports(1, 5)).toEqual([2]);
  expect(await client.write(`MODIFY ${host(5, `action { ${to(3)} }`)}`)).toBe("OK");
  expect(ports(1, 5)).toEqual([3]);
  expect(await client.write(`DELETE ${host(5, "action { action { action_id: 1 } }")}`)).toBe("OK");
  expect(ports(1, 5)).toEqual([]);
});

test("what was written reads back the same, in canonical bytes", async () => {
  const { client, ports } = await served();
  const written = [
    host(5, `${TO_2} controller_metadata: 18446744073709551615 metadata: "m" idle_timeout_ns: 900000000001`),
    `table_entry { table_id: $routes ${TO_2} }`,
    rule(`priority: 9 ${ternary("\\1\\0", "\\377\\0")} ${range("\\0", "\\7")}`),
    rule('priority: 8 match { field_id: 2 optional { value: "outside" } }'),
  ];
  expect(await client.write(written.map((entry) => `INSERT ${entry}`))).toBe("OK");
  expect(await client.write(`INSERT ${route('value: "\\0\\0\\0\\20" prefix_len: 12')}`)).toBe("OK");
  written.splice(2, 0, route('value: "\\20" prefix_len: 12'));
  const tables = ["hosts", "routes", "rules"].map((table) => `table_entry { table_id: $${table} }`);
  expect(await client.read(...tables)).toEqual(entities(...written));
  expect([ports(3, 0x1ff, 7), ports(3, 0x1ff, 8), ports(3, 0, 0, 7)]).toEqual([[2], [1], [2]]);
});

test("each bad update gets its own code, and the good ones are applied", async () => {
  const { client } = await served();
  const withParams = (params: string) => host(2, `action { action { action_id: $to ${params} } }`);
  const cases = [
    ["OK", `INSERT ${host(1, TO_2)}`],
    ["ALREADY_EXISTS", `INSERT ${host(1, TO_2)}`],
    ["NOT_FOUND", `MODIFY ${host(2, TO_2)}`],
    ["NOT_FOUND", `DELETE ${host(2)}`],
    ["NOT_FOUND", "INSERT table_entry { table_id: 99 }"],
    ["INVALID_ARGUMENT", `UNSPECIFIED ${host(2, TO_2)}`],
    ["INVALID_ARGUMENT", "INSERT"],
    ["INVALID_ARGUMENT", `INSERT ${host(2)}`],
    ["INVALID_ARGUMENT", `INSERT ${host(2, `${TO_2} priority: 1`)}`],
    ["INVALID_ARGUMENT", `INSERT ${host(2, `${TO_2} is_const: true`)}`],
    ["INVALID_ARGUMENT", `INSERT ${host(2, `${TO_2} ${exact(2)}`)}`],
    ["INVALID_ARGUMENT", `INSERT ${host(2, "action { action_profile_member_id: 1 }")}`],
    ["INVALID_ARGUMENT", `INSERT table_entry { table_id: $hosts ${TO_2} }`],
    ["INVALID_ARGUMENT", `INSERT ${withParams("")}`],
    ["INVALID_ARGUMENT", `INSERT ${withParams('params { param_id: 2 value: "a" }')}`],
    ["OUT_OF_RANGE", `INSERT ${withParams('params { param_id: 1 value: "\\2\\0" }')}`],
    ["OUT_OF_RANGE", `INSERT ${withParams("params { param_id: 1 }")}`],
    ["OUT_OF_RANGE", `INSERT ${host(0x10000, TO_2)}`],
    ["PERMISSION_DENIED", `INSERT ${host(2, "action { action { action_id: $drop } }")}`],
    ["PERMISSION_DENIED", `MODIFY ${byDefault("hosts", "action { action { action_id: $police } }")}`],
    ["INVALID_ARGUMENT", `INSERT ${byDefault("hosts", TO_2)}`],
    ["INVALID_ARGUMENT", `INSERT ${route('value: "\\0" prefix_len: 0')}`],
    ["INVALID_ARGUMENT", `INSERT ${route('value: "\\1" prefix_len: 15')}`],
    ["INVALID_ARGUMENT", `INSERT ${route('value: "\\1" prefix_len: 17')}`],
    ["INVALID_ARGUMENT", `INSERT ${rule(ternary("\\1", "\\1"))}`],
    ["INVALID_ARGUMENT", `INSERT ${rule(`priority: 1 ${ternary("\\0", "\\0")}`)}`],
    ["INVALID_ARGUMENT", `INSERT ${rule(`priority: 1 ${ternary("\\3", "\\1")}`)}`],
    ["INVALID_ARGUMENT", `INSERT ${rule(`priority: 1 ${range("\\0", "\\377")}`)}`],
    ["INVALID_ARGUMENT", `INSERT ${rule(`priority: 1 ${range("\\2", "\\1")}`)}`],
    ["INVALID_ARGUMENT", `INSERT ${rule(`priority: 1 ${exact(1)}`)}`],
    ["INVALID_ARGUMENT", `INSERT ${rule("priority: 1 idle_timeout_ns: 5")}`],
    ["INVALID_ARGUMENT", `INSERT ${rule("priority: 1 counter_data {}")}`],
    ["UNIMPLEMENTED", "INSERT extern_entry {}"],
    ...[2, 3, 4].map((key) => ["OK", `INSERT ${host(key, TO_2)}`]),
    ["RESOURCE_EXHAUSTED", `INSERT ${host(5, TO_2)}`],
  ];
  const codes = (await client.write(cases.map(([, update]) => present(update)))).split(" ");
  expect(cases.map(([, update], index) => [codes[index], update])).toEqual(cases);
  expect(await client.read("table_entry { table_id: $hosts }")).toHaveLength(4);
});

test("const entries are numbered from N down, and cannot be changed", async () => {
  const { client } = await served();
  const first = `table_id: $fixed ${ternary("\\1", "\\377\\377")} priority: 2`;
  expect(await client.read("table_entry { table_id: $fixed }")).toEqual(
    entities(
      `table_entry { ${first} action { ${to(1)} } is_const: true }`,
      `table_entry { table_id: $fixed priority: 1 ${TO_2} is_const: true }`,
    ),
  );
  const updates = ["INSERT", "MODIFY", "DELETE"].map((verb) => `${verb} table_entry { ${first} ${TO_2} }`);
  expect(await client.write([...updates, `MODIFY ${byDefault("fixed", TO_2)}`])).toMatch(
    /^(PERMISSION_DENIED ?){4}$/,
  );
});

test("a default entry is set, read and reset", async () => {
  const { client, ports } = await served();
  const set = byDefault("hosts", `${TO_2} metadata: "m"`);
  await client.write(`MODIFY ${set}`);
  expect([ports(1), await client.read(byDefault("hosts"))]).toEqual([[2], entities(set)]);
  await client.write(`MODIFY ${byDefault("hosts")}`);
  expect(await client.read(byDefault("hosts"))).toEqual(
    entities(byDefault("hosts", "action { action { action_id: $drop } }")),
  );
});

test("reads filter, and report each bad request", async () => {
  const { client } = await served();
  const [low, high] = [rule("priority: 1"), rule('priority: 2 metadata: "x"')];
  await client.write([`INSERT ${low}`, `INSERT ${high}`, `INSERT ${host(1, TO_2)}`]);
  expect(await client.read("table_entry {}")).toHaveLength(5);
  expect(await client.read("table_entry { table_id: $rules priority: 1 }")).toEqual(entities(low));
  expect(await client.read('table_entry { table_id: $rules metadata: "x" }')).toEqual(entities(high));
  expect(
    await client.read("table_entry { table_id: $rules action { action { action_id: $drop } } }"),
  ).toEqual([]);
  expect(await client.read(host(1), host(2))).toEqual(entities(host(1, TO_2)));
  expect(await client.read(host(1), "", "table_entry { table_id: 99 }")).toEqual([
    "OK",
    "INVALID_ARGUMENT",
    "NOT_FOUND",
  ]);
});

test("direct counters and meters go with their entry", async () => {
  const { client, ports } = await served();
  const police = "action { action { action_id: $police } }";
  const config = "{ cburst: 1 pburst: 2 }";
  await client.write(
    `INSERT ${host(1, `${police} counter_data { packet_count: 10 } meter_config ${config}`)}`,
  );
  expect([ports(1, 1), ports(1, 1), ports(1, 1)]).toEqual([[1], [2], [3]]);
  const counts = "{ packet_count: 13 byte_count: 12 }";
  expect(await client.read("direct_counter_entry {}", `direct_meter_entry { ${host(1)} }`)).toEqual(
    entities(
      `direct_counter_entry { ${host(1)} data ${counts} }`,
      `direct_meter_entry { ${host(1)} config ${config} }`,
    ),
  );
  await client.write(`MODIFY ${host(1)}`);
  expect(await client.read(host(1, "counter_data {} meter_config {}"))).toEqual(
    entities(host(1, `${police} counter_data ${counts}`)),
  );
  expect(await client.read(`direct_counter_entry { ${host(2)} }`)).toEqual(["NOT_FOUND"]);
});

test("the details of a large batch arrive, or are left out, but never hang the client", async () => {
  const { client } = await served();
  const deletions = (count: number) => Array.from({ length: count }, (_, key) => `DELETE ${host(key)}`);
  expect(await client.write(deletions(2000))).toBe(Array(2000).fill("NOT_FOUND").join(" "));
  expect(await client.write(deletions(3000))).toBe("UNKNOWN");
}, 30_000);

describe("an action selector", () => {
  const member = (id: number) =>
    `action_profile_member { action_profile_id: $paths member_id: ${id} ${to(id + 10)} }`;
  const group = (rest: string) => `action_profile_group { action_profile_id: $paths group_id: 1 ${rest} }`;
  const entry = (action: string) => `table_entry { table_id: $balance ${exact(0)} action { ${action} } }`;
  const oneShot = (...weights: number[]) =>
    entry(
      `action_profile_action_set { ${weights.map((weight, index) => `action_profile_actions { ${to(11 + index)} weight: ${weight} }`).join(" ")} }`,
    );

  test("chooses by weight, and guards what is in use", async () => {
    const { client, ports } = await served();
    const weighted = group(
      'members { member_id: 2 weight: 3 watch_port: "\\1" } members { member_id: 1 weight: 1 } max_size: 4',
    );
    const written = [member(1), member(2), weighted, entry("action_profile_group_id: 1")];
    expect(await client.write(written.map((entity) => `INSERT ${entity}`))).toBe("OK");
    expect([0, 1, 2, 3].flatMap((key) => ports(5, key))).toEqual([11, 12, 12, 12]);
    expect(
      await client.read(
        "action_profile_member {}",
        "action_profile_group {}",
        "table_entry { table_id: $balance }",
      ),
    ).toEqual(entities(...written));
    expect(
      await client.write([
        `DELETE ${member(1)}`,
        `DELETE ${group("")}`,
        `MODIFY ${group("max_size: 5")}`,
        `MODIFY ${group("max_size: 4 members { member_id: 1 }")}`,
        `MODIFY ${group("max_size: 4 members { member_id: 3 weight: 1 }")}`,
        `MODIFY ${group("max_size: 4 members { member_id: 1 weight: 5 }")}`,
        `MODIFY ${oneShot(1)}`,
      ]),
    ).toBe(
      "FAILED_PRECONDITION FAILED_PRECONDITION INVALID_ARGUMENT INVALID_ARGUMENT NOT_FOUND RESOURCE_EXHAUSTED INVALID_ARGUMENT",
    );
    expect(await client.write(written.toReversed().map((entity) => `DELETE ${entity}`))).toBe("OK");
  });

  test("takes one-shot action sets", async () => {
    const { client, ports } = await served();
    expect(await client.write([`INSERT ${oneShot(1)}`, `MODIFY ${oneShot(2, 1)}`])).toBe("OK");
    expect([0, 1, 2].flatMap((key) => ports(5, key))).toEqual([11, 11, 12]);
    expect(await client.read("table_entry { table_id: $balance }", "action_profile_member {}")).toEqual(
      entities(oneShot(2, 1)),
    );
    expect(await client.write([`MODIFY ${oneShot(9)}`, `INSERT ${member(1)}`])).toBe(
      "INVALID_ARGUMENT INVALID_ARGUMENT",
    );
    expect(await client.write([`DELETE ${oneShot()}`, `INSERT ${member(1)}`])).toBe("OK");
  });
});

test("a request that is no message, or would fill the memory, is refused", async () => {
  const { client } = await served();
  const fromPrimary = Buffer.from("08011a021001", "hex");
  const emptyUpdates = (count: number) =>
    Buffer.concat([fromPrimary, Buffer.alloc(2 * count, "2200", "hex")]);
  expect(await client.attempt("Write", Buffer.of(0xff))).toBe("INTERNAL");
  expect(await client.attempt("Write", emptyUpdates(200_001))).toBe("RESOURCE_EXHAUSTED");
  expect(await client.attempt("Write", emptyUpdates(2_100_000))).toBe("INTERNAL");
  expect(await client.write(`INSERT ${host(1, TO_2)}`)).toBe("OK");
}, 30_000);
