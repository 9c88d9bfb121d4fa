import { describe, expect, test } from "vitest";
import type { ControlOperation } from "../../../src/control/operations.js";
import { CRC32 } from "../../../src/engine/hash/crc.js";
import { SwitchState } from "../../../src/engine/state/switch-state.js";
import { applyOperation } from "../../../src/target/embedded/apply-operation.js";
import { named, schema, table } from "../../engine/schema-builders.js";

const HUGE = 2 ** 32 - 1;
const RATES = [
  { unitsPerMicrosecond: 0.5, burst: 1 },
  { unitsPerMicrosecond: 1, burst: 2 },
];

function load() {
  const spec = table("t");
  const fields = [4, 8].map((width) => ({ name: "f", width, matchKind: "exact" as const }));
  const loaded = schema(
    { tables: [spec], valueSets: [{ ...named("set"), fields }] },
    {
      counters: [
        { ...named("hits"), extent: { size: HUGE }, unit: "both" },
        { ...named("direct"), extent: { table: spec }, unit: "both" },
      ],
      meters: [
        { ...named("policer"), extent: { size: 4 }, unit: "packets" },
        { ...named("direct"), extent: { table: spec }, unit: "packets" },
      ],
      registers: [
        { ...named("small"), size: 3, width: 48 },
        { ...named("huge"), size: HUGE, width: 128 },
      ],
      hashes: [
        { ...named("fixed"), algorithm: "crc32" },
        { ...named("custom"), algorithm: "crc32_custom" },
      ],
    },
  );
  const state = new SwitchState(loaded, 0);
  return { state, apply: (operation: ControlOperation) => applyOperation(state, operation) };
}

describe("externs", () => {
  test("registers of any size and width keep their values until a reset", () => {
    const { state, apply } = load();
    const [small, huge] = [state.register("small"), state.register("huge")];
    apply({ kind: "writeRegister", name: "small", value: 5n });
    small.write(1, 2 ** 47);
    small.write(3, 1);
    expect(apply({ kind: "readRegister", name: "small" })).toMatchObject({ values: [5n, 1n << 47n, 5n] });
    expect(small.read(3)).toBe(0);
    apply({ kind: "writeRegister", name: "huge", index: HUGE - 1, value: 1n << 127n });
    expect([huge.readWide(HUGE - 1), huge.readWide(HUGE - 2)]).toEqual([1n << 127n, 0n]);
    apply({ kind: "resetState" });
    expect([small.read(0), small.read(1), huge.readWide(HUGE - 1)]).toEqual([0, 0, 0n]);
  });

  test("a counter counts on from what was written, in 64 bits", () => {
    const { state, apply } = load();
    const read = () => apply({ kind: "readCounter", name: "hits", index: HUGE - 1 });
    apply({ kind: "writeCounter", name: "hits", index: HUGE - 1, packets: 1n << 63n, bytes: 1n });
    state.counter("hits").count(HUGE - 1, 60);
    expect(read()).toMatchObject({ packets: (1n << 63n) + 1n, bytes: 61n });
    apply({ kind: "writeCounter", name: "hits", packets: 0n, bytes: 0n });
    expect(read()).toMatchObject({ packets: 0n, bytes: 0n });
  });

  test("direct cells belong to entries, and rates for all also reach later entries", () => {
    const { state, apply } = load();
    apply({ kind: "setMeter", name: "direct", rates: RATES });
    const key = { match: [{ kind: "exact", value: 0n }], priority: 0 } as const;
    apply({ kind: "insertEntry", table: "t", key, effect: { kind: "action", action: "drop", args: [] } });
    const entry = state.table("t").lookup();
    entry?.counter?.count(14);
    expect([0, 0, 0, 2].map((now) => entry?.meter?.execute(now, 14))).toEqual([0, 1, 2, 0]);
    expect(apply({ kind: "readCounter", name: "direct", index: 0 })).toMatchObject({
      packets: 1n,
      bytes: 14n,
    });
    expect(apply({ kind: "readMeter", name: "direct", index: 0 })).toEqual({ kind: "meter", rates: RATES });
  });

  test("a value set matches field by field, under masks", () => {
    const { state, apply } = load();
    const set = state.valueSet("set");
    apply({ kind: "addToValueSet", name: "set", value: 0x1abn });
    expect([set.matches([1n, 0xabn]), set.matches([1n, 0xacn])]).toEqual([true, false]);
    expect([1n, 2n].map((first) => set.matches([first, 0xacn], [0xfn, 0xf0n]))).toEqual([true, false]);
    apply({ kind: "removeFromValueSet", name: "set", value: 0x1abn });
    expect(apply({ kind: "readValueSet", name: "set" })).toMatchObject({ values: [] });
  });

  test("CRC parameters reach the hasher that code holds", () => {
    const { state, apply } = load();
    const hasher = state.hash("custom");
    apply({ kind: "setCrcParameters", name: "custom", parameters: { ...CRC32, polynomial: 0x1edc6f41 } });
    expect(hasher.narrow(Buffer.from("123456789"), 9)).toBe(0xe3069283);
  });
});

test("replicas come node by node, ports rising and then LAGs, and follow every change", () => {
  const { state, apply } = load();
  const replicas = () => state.replication.replicas(1).map(({ rid, port }) => `${rid}:${port}`);
  apply({ kind: "createMulticastGroup", group: 1 });
  apply({ kind: "createMulticastNode", rid: 7, ports: [3, 1, 3], lags: [2] });
  apply({ kind: "createMulticastNode", rid: 8, ports: [9], lags: [] });
  for (const node of [1, 0]) apply({ kind: "associateNode", group: 1, node });
  expect(replicas()).toEqual(["8:9", "7:1", "7:3"]);
  expect(() => apply({ kind: "associateNode", group: 1, node: 0 })).toThrow("already in group 1");
  apply({ kind: "setLag", lag: 2, ports: [5, 4] });
  expect(replicas()).toEqual(["8:9", "7:1", "7:3", "7:5"]);
  apply({ kind: "updateMulticastNode", node: 0, ports: [2], lags: [] });
  expect(replicas()).toEqual(["8:9", "7:2"]);
  apply({ kind: "destroyMulticastNode", node: 1 });
  expect(replicas()).toEqual(["7:2"]);
  expect(apply({ kind: "readMulticast" })).toMatchObject({ groups: [{ group: 1, nodes: [{ handle: 0 }] }] });
  apply({ kind: "destroyMulticastGroup", group: 1 });
  expect(replicas()).toEqual([]);
});

test("a clone session lasts until it is deleted", () => {
  const { state, apply } = load();
  apply({ kind: "setCloneSession", id: 5, session: { port: 2 } });
  expect(state.replication.cloneSession(5)).toEqual({ port: 2 });
  apply({ kind: "deleteCloneSession", id: 5 });
  expect(state.replication.cloneSession(5)).toBeUndefined();
});

test("only a queue of depth 0 turns packets away, and the latest setting holds", () => {
  const { state, apply } = load();
  apply({ kind: "setQueueRate", value: 0 });
  expect(state.queues.admits(1, 0)).toBe(true);
  apply({ kind: "setQueueDepth", value: 0 });
  apply({ kind: "setQueueDepth", value: 4, port: 1 });
  expect([1, 2].map((port) => state.queues.admits(port, 0))).toEqual([true, false]);
});

test.each<[ControlOperation, string]>([
  [
    { kind: "readRegister", name: "small", index: 3 },
    "register 'small' has no index 3: its indices are 0 to 2",
  ],
  [{ kind: "writeRegister", name: "small", index: 3, value: 0n }, "has no index 3"],
  [{ kind: "readRegister", name: "huge" }, "too many to read at once"],
  [{ kind: "readCounter", name: "hits", index: HUGE }, "has no index"],
  [{ kind: "readCounter", name: "direct", index: 0 }, "table 't' has no entry with handle 0"],
  [{ kind: "setMeter", name: "policer", index: 4, rates: RATES }, "has no index 4"],
  [{ kind: "setCrcParameters", name: "fixed", parameters: CRC32 }, "takes no parameters"],
  [{ kind: "setToeplitzKey", name: "fixed", key: new Uint8Array(4) }, "takes no key"],
  [{ kind: "associateNode", group: 1, node: 0 }, "no multicast node with handle 0"],
  [{ kind: "createMulticastNode", rid: 0, ports: [512], lags: [] }, "port 512 is out of range"],
  [{ kind: "setCloneSession", id: 32768, session: { port: 1 } }, "session 32768 is out of range"],
  [{ kind: "readCloneSession", id: 1 }, "no mirroring session 1"],
  [{ kind: "clearTable", table: "u" }, "no table 'u'"],
])("refusal %#: $1", (operation, message) => {
  const refusal = expect.objectContaining({ name: "Refusal", message: expect.stringContaining(message) });
  expect(() => load().apply(operation)).toThrow(refusal);
});
