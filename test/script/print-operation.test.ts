import { expect, it } from "vitest";
import { Catalog } from "../../src/control/catalog.js";
import { printOperation } from "../../src/script/print-operation.js";
import { operationOf, SCHEMA } from "./sample-schema.js";

const catalog = new Catalog(SCHEMA);

it("prefers add", () => {
  expect(printOperation(operationOf("table_add routes ip_fwd 10.0.1.0/24 => 1 2"), catalog)).toBe(
    "add in.routes hdr.ip.dst:10.0.1.0/24 in.ip_fwd(mac:00:00:00:00:00:01, port:2)",
  );
});

it.each(
  `add acl 20000 type:0x0800 port:1..5 drop()
  add acl 0 type:0x0*1* drop()
  add odd vrf:512/3 drop()
  add masked "meta.id & 15":3 drop()
  add tags tag$0.id:1 tag$1.id:2 valid:1 drop()
  table_add acl drop 0&&&0 0->65535 => 20000
  table_add acl ip_fwd 1&&&0xffff 3->3 => 1 2 20000
  setdefault in.last ip_fwd(mac:1, port:2)
  table_modify routes ip_fwd 1 2 3
  table_delete routes 1
  table_set_timeout routes 1 500
  table_reset_default routes
  table_clear routes
  table_dump routes
  table_dump_entry routes 1
  table_dump_entry_from_key acl 1&&&3 0->1 7
  table_indirect_add plain 1 => 2
  table_indirect_add_with_group ecmp 1 => 2
  table_indirect_delete ecmp 1
  table_indirect_set_default ecmp 1
  table_indirect_set_default_with_group ecmp 1
  table_indirect_reset_default ecmp
  act_prof_create_member paths ip_fwd 1 2
  act_prof_modify_member paths ip_fwd 3 1 2
  act_prof_delete_member paths 1
  act_prof_create_group paths
  act_prof_delete_group paths 1
  act_prof_add_member_to_group paths 1 2
  act_prof_remove_member_from_group paths 1 2
  act_prof_dump paths
  mc_mgrp_create 1
  mc_mgrp_destroy 1
  mc_node_create 1 2 3 | 4
  mc_node_update 1 2
  mc_node_destroy 1
  mc_node_associate 1 2
  mc_node_dissociate 1 2
  mc_set_lag_membership 1 2 3
  mc_dump
  mirroring_add 1 0
  mirroring_add_mc 1 2
  mirroring_get 1
  mirroring_delete 1
  register_read seen
  register_write seen 1 2
  register_reset seen
  counter_read ports 1
  counter_write ports 1 2 3
  counter_reset ports
  meter_set_rates rate 0 0.0000001:1 2:3
  meter_array_set_rates rate 1:1 2:3
  meter_get_rates rate 1
  pvs_add types 1
  pvs_remove types 1
  pvs_get types
  pvs_clear types
  set_crc16_parameters calc 0x8005 1 2 true false
  set_toeplitz_hash_key rss 01020304
  set_queue_depth 0 1 2
  set_queue_rate 5
  reset_state
  remove all`.split(/\n */),
)("prints %s as a statement that means the same", (text) => {
  const operation = operationOf(text);
  expect(operationOf(printOperation(operation, catalog))).toEqual(operation);
});

it("refuses what no statement can say", () => {
  expect(() => printOperation({ kind: "writeRegister", name: "in.seen", value: 1n }, catalog)).toThrow(
    "no STF statement",
  );
});
