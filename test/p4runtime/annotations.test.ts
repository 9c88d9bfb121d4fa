import { expect, test } from "vitest";
import { buildP4Info } from "../../src/p4runtime/p4info/build.js";
import { loadSource, v1modelSource } from "../harness.js";
import { served } from "./client.js";

test("every @pkginfo and @platform_property counts", () => {
  const annotations = `@pkginfo(name = "edge", version = "2") @pkginfo(url = "example.org")
    @platform_property(multicast_group_table_size = 4)
    @platform_property(multicast_group_table_total_replicas = 9)`;
  const source = v1modelSource({}).replace("V1Switch", `${annotations} V1Switch`);
  expect(buildP4Info(loadSource(source)).pkgInfo).toMatchObject({
    name: "edge",
    version: "2",
    url: "example.org",
    annotations: [],
    platformProperties: { multicastGroupTableSize: 4, multicastGroupTableTotalReplicas: 9 },
  });
});

test.each([
  ["@weights_disallowed", "OK OK INVALID_ARGUMENT"],
  ["", "OK INVALID_ARGUMENT OK"],
])("a selector with '%s' takes a member and groups of weight 0 and 1 as %s", async (annotation, codes) => {
  const pipeline = loadSource(
    v1modelSource({
      locals: `@id(1) action mark() { h.d.c = 1; }
        @id(1) ${annotation} action_selector(HashAlgorithm.crc16, 8, 4) paths;
        table t { key = { h.d.a : exact; h.d.b : selector; } actions = { mark; } implementation = paths; }`,
      ingress: "t.apply();",
    }),
  );
  const { client } = await served({ program: { pipeline } });
  const profile = "action_profile_id: 0x11000001";
  const group = (id: number, weight: number) =>
    `INSERT action_profile_group { ${profile} group_id: ${id} members { member_id: 1 weight: ${weight} } }`;
  const member = `INSERT action_profile_member { ${profile} member_id: 1 action { action_id: 0x01000001 } }`;
  expect(await client.write([member, group(1, 0), group(2, 1)])).toBe(codes);
});
