import { readFileSync } from "node:fs";
import path from "node:path";
import { create, toBinary } from "@bufbuild/protobuf";
import { fromText, toText } from "@bufbuild/protobuf/txtpb";
import { expect, test } from "vitest";
import { P4DeviceConfigSchema } from "../../src/p4runtime/generated/device_config_pb.js";
import { P4InfoSchema, type P4Info } from "../../src/p4runtime/generated/p4info_pb.js";
import * as pb from "../../src/p4runtime/generated/service_pb.js";
import { folderWith } from "../cli/command.js";
import { entities, host, p4info, parse, served, SERVED, to, type TestClient } from "./client.js";

const SOURCE = readFileSync(SERVED, "utf8");
const ENTRY = host(1, `action { ${to(2)} }`);

type ActionName = keyof typeof pb.SetForwardingPipelineConfigRequest_Action;

function request(action: ActionName, program?: string | Uint8Array, info = p4info) {
  return create(pb.SetForwardingPipelineConfigRequestSchema, {
    deviceId: 1n,
    electionId: { low: 1n },
    action: pb.SetForwardingPipelineConfigRequest_Action[action],
    config:
      program === undefined
        ? undefined
        : { p4info: info, p4DeviceConfig: Buffer.from(program), cookie: { cookie: 9n } },
  });
}

function set(client: TestClient, ...args: Parameters<typeof request>) {
  return client.attempt("SetForwardingPipelineConfig", request(...args));
}

async function get(client: TestClient, type: string) {
  const message = parse(pb.GetForwardingPipelineConfigRequestSchema, `device_id: 1 response_type: ${type}`);
  const { config } = await client.call<pb.GetForwardingPipelineConfigResponse>(
    "GetForwardingPipelineConfig",
    message,
  );
  return config && [config.p4info?.tables.length, config.p4DeviceConfig.length, config.cookie?.cookie];
}

/** The P4Info with one change to its text. */
function altered(from: string | RegExp, replacement: string): P4Info {
  const text = toText(P4InfoSchema, p4info).replace(/\s+/g, " ");
  expect(text).toMatch(from);
  return fromText(P4InfoSchema, text.replace(from, replacement));
}

function idOf(table: number): string {
  return String(p4info.tables[table]?.preamble?.id);
}

test("a switch has no pipeline until one is committed", async () => {
  const { client, ports } = await served({});
  expect(await client.call("Capabilities", create(pb.CapabilitiesRequestSchema))).toMatchObject({
    p4runtimeApiVersion: "1.5.0",
  });
  expect(await set(client, "VERIFY", SOURCE)).toBe("OK");
  expect([await get(client, "ALL"), await client.write(`INSERT ${ENTRY}`)]).toEqual([
    undefined,
    "FAILED_PRECONDITION",
  ]);
  const refused = [
    set(client, "COMMIT"),
    set(client, "VERIFY"),
    set(client, "VERIFY", ""),
    set(client, "UNSPECIFIED", SOURCE),
  ];
  expect(await Promise.all(refused)).toEqual([
    "NOT_FOUND",
    "INVALID_ARGUMENT",
    "INVALID_ARGUMENT",
    "INVALID_ARGUMENT",
  ]);

  const wrapped = toBinary(
    P4DeviceConfigSchema,
    create(P4DeviceConfigSchema, { reassign: true, deviceData: Buffer.from(SOURCE) }),
  );
  expect(await set(client, "VERIFY_AND_COMMIT", wrapped)).toBe("OK");
  expect(ports(4, 1)).toEqual([1]);
  const types = ["ALL", "COOKIE_ONLY", "P4INFO_AND_COOKIE", "DEVICE_CONFIG_AND_COOKIE"];
  expect(await Promise.all(types.map((type) => get(client, type)))).toEqual([
    [5, wrapped.length, 9n],
    [undefined, 0, 9n],
    [5, 0, 9n],
    [undefined, wrapped.length, 9n],
  ]);
});

test("a saved pipeline takes writes, and forwards once it is committed", async () => {
  const { client, ports } = await served();
  expect([await set(client, "VERIFY_AND_SAVE", SOURCE), await client.write(`INSERT ${ENTRY}`)]).toEqual([
    "OK",
    "OK",
  ]);
  expect(ports(1, 1)).toEqual([]);
  expect([await set(client, "COMMIT", SOURCE), await set(client, "COMMIT")]).toEqual([
    "INVALID_ARGUMENT",
    "OK",
  ]);
  expect(ports(1, 1)).toEqual([2]);
  expect(await set(client, "VERIFY_AND_COMMIT", "")).toBe("OK");
  expect(ports(1, 1)).toEqual([]);
});

test("reconciling keeps the state, or changes nothing", async () => {
  const { client, ports } = await served();
  const byDefault = `table_entry { table_id: $hosts is_default_action: true action { ${to(4)} } }`;
  const register = "register_entry { register_id: $last index { index: 2 }";
  await client.write([`INSERT ${ENTRY}`, `MODIFY ${byDefault}`]);
  ports(10, 2, 5);
  const withoutAction = altered(/action_refs: \{.*?\}/, "");
  expect(await set(client, "RECONCILE_AND_COMMIT", SOURCE, withoutAction)).toBe("INVALID_ARGUMENT");
  expect(
    await set(
      client,
      "RECONCILE_AND_COMMIT",
      SOURCE.replace("egress_spec = port", "egress_spec = port + 10"),
    ),
  ).toBe("OK");
  expect([ports(1, 1), ports(1, 2)]).toEqual([[12], [14]]);
  expect(await client.read(`${register} }`)).toEqual(entities(`${register} data { bitstring: "\\5" } }`));
});

test("the P4Info decides the ids, and must fit the program", async () => {
  const { client, ports } = await served();
  const misfits: [string | RegExp, string][] = [
    ["In.hosts", "In.nothing"],
    ["bitwidth: 16", "bitwidth: 8"],
    ["EXACT", "LPM"],
    [idOf(1), idOf(0)],
    [/implementation_id: \d+/, ""],
    [/params: \{.*?\}/, ""],
    ["BOTH } size: 4", "BOTH } size: 5"],
    ["int: { bitwidth: 8", "int: { bitwidth: 9"],
    ["bitstring: { bit: { bitwidth: 16 } }", 'struct: { name: "seen_t" }'],
  ];
  for (const misfit of misfits)
    expect(await set(client, "VERIFY", "", altered(...misfit)), String(misfit)).toBe("INVALID_ARGUMENT");
  await set(client, "VERIFY_AND_COMMIT", "", altered(idOf(1), "77"));
  expect(await client.write(`INSERT table_entry { table_id: 77 action { ${to(6)} } }`)).toBe("OK");
  expect(ports(2)).toEqual([6]);
});

test("a client's program cannot include a file, and its faults are told with their place", async () => {
  const { client } = await served();
  const file = path.join(folderWith({ "empty.p4": "" }), "empty.p4");
  const push = (program: string | Uint8Array) =>
    client.call("SetForwardingPipelineConfig", request("VERIFY", program));
  for (const name of [`"${file}"`, `<${file}>`, `"${path.relative(".", file)}"`]) {
    await expect(push(`#include ${name}\n${SOURCE}`)).rejects.toThrow(
      /device config:1:\d+: .* only built-in files/,
    );
  }
  await expect(push('{"header_types": 1')).rejects.toThrow(
    /INVALID_ARGUMENT: device config:1:\d+: this is not valid JSON/,
  );
  await expect(push(Uint8Array.of(8, 255))).rejects.toThrow(/INVALID_ARGUMENT/);
});
