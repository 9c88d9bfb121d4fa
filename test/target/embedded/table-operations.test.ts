import { describe, expect, test } from "vitest";
import type { ControlOperation, EntryEffect, EntryKey } from "../../../src/control/operations.js";
import { SwitchState } from "../../../src/engine/state/switch-state.js";
import type { Table } from "../../../src/ir/program.js";
import type { ProfileSpec, TableOptions } from "../../../src/ir/resources.js";
import { applyOperation } from "../../../src/target/embedded/apply-operation.js";
import { DROP, FORWARD, listed, named, schema, SPAN, table } from "../../engine/schema-builders.js";

const drop = { kind: "action", action: "drop", args: [] } as const;

function forward(port: number) {
  return { kind: "action", action: "forward", args: [BigInt(port)] } as const;
}

function exact(value: number): EntryKey {
  return { match: [{ kind: "exact", value: BigInt(value) }], priority: 0 };
}

function initial(value: number, isConst: boolean) {
  return { ...exact(value), action: FORWARD, args: [9n], isConst, span: SPAN };
}

function load(parts: Partial<Table> = {}, profile?: Partial<ProfileSpec>, options: TableOptions = {}) {
  const spec = table("t", parts);
  const profiles = profile ? [{ ...named("p"), size: 4, tables: [spec], ...profile }] : [];
  const state = new SwitchState(
    schema({ tables: [spec] }, { profiles, tableOptions: new Map([[spec, options]]) }),
    0,
  );
  const held = state.table("t");
  const apply = (operation: ControlOperation) => applyOperation(state, operation);
  return {
    apply,
    insert: (value: number, effect: EntryEffect = drop) =>
      apply({
        kind: "insertEntry",
        table: "t",
        key: exact(value),
        effect,
        origin: { file: "a.stf", line: 3 },
      }),
    remove: (handle: number) => apply({ kind: "deleteEntry", table: "t", entry: { handle } }),
    /** The port that a packet would be forwarded to. */
    portFor(value: number, selector = 0) {
      held.key[0] = value;
      return held.resolve(held.lookup(), Uint8Array.of(selector), 1)?.args[0];
    },
  };
}

describe("entries", () => {
  test("can be inserted, modified, read and deleted", () => {
    const { apply, insert, remove, portFor } = load({ defaultAction: { action: FORWARD, args: [7n] } });
    insert(1, forward(2));
    expect([portFor(1), portFor(2)]).toEqual([2, 7]);
    apply({ kind: "modifyEntry", table: "t", entry: exact(1), effect: forward(3) });
    expect(apply({ kind: "readEntries", table: "t" })).toEqual({
      kind: "entries",
      entries: [{ handle: 0, ...exact(1), effect: forward(3) }],
      defaultEffect: forward(7),
    });
    remove(0);
    apply({ kind: "setDefault", table: "t", effect: forward(8) });
    expect(portFor(1)).toBe(8);
    apply({ kind: "resetDefault", table: "t" });
    expect(portFor(1)).toBe(7);
  });

  test("reuse the lowest slot under a new handle, until the table is cleared", () => {
    const { apply, insert, remove } = load();
    [1, 2, 3].forEach((value) => insert(value));
    [2, 0].forEach(remove);
    expect([4, 5, 6].map((value) => insert(value))).toMatchObject(
      [0x1000000, 0x1000002, 3].map((handle) => ({ handle })),
    );
    expect(() => remove(0)).toThrow("table 't' has no entry with handle 0");
    apply({ kind: "clearTable", table: "t" });
    expect(insert(4)).toEqual({ kind: "created", handle: 0 });
  });

  test("a duplicate names the first", () => {
    const { insert } = load({ entries: [initial(2, false)] });
    insert(1);
    expect(() => insert(1)).toThrow("already has an entry with this key, from a.stf:3");
    expect(() => insert(2)).toThrow("from switch.p4:7");
  });

  test.each([
    [{}, 1024],
    [{ size: 2 }, 2],
    [{ size: 1, entries: [initial(0, false), initial(1, false)] }, 2],
  ])("a table fills up (%#)", (parts: Partial<Table>, capacity) => {
    const { insert } = load(parts);
    for (let value = parts.entries?.length ?? 0; value < capacity; value++) insert(value);
    expect(() => insert(capacity)).toThrow(`is full: it holds ${capacity} entries`);
  });

  test("what is const stays", () => {
    const { apply, insert, remove, portFor } = load({
      entries: [initial(1, true)],
      entriesAreConst: true,
      defaultIsConst: true,
    });
    expect(() => insert(2)).toThrow("has const entries");
    expect(() => remove(0)).toThrow("has const entries");
    expect(() => apply({ kind: "clearTable", table: "t" })).toThrow("has const entries");
    expect(() => apply({ kind: "setDefault", table: "t", effect: drop })).toThrow("const default action");
    apply({ kind: "clearAllTables" });
    expect(portFor(1)).toBe(9);
  });

  test("clearing spares single const entries, and a reset brings the others back", () => {
    const { apply, insert, remove, portFor } = load({ entries: [initial(1, true), initial(2, false)] });
    expect(() => remove(0)).toThrow("declares this entry const at switch.p4:7");
    apply({ kind: "clearAllTables" });
    insert(3, forward(4));
    expect([1, 2, 3].map((value) => portFor(value))).toEqual([9, undefined, 4]);
    apply({ kind: "resetState" });
    expect([1, 2, 3].map((value) => portFor(value))).toEqual([9, 9, undefined]);
  });

  test("scopes, keyless tables and members without a profile are refused", () => {
    const { apply, insert } = load({ actions: [listed(FORWARD, "tableOnly"), listed(DROP, "defaultOnly")] });
    expect(() => insert(1, drop)).toThrow("@defaultonly");
    expect(() => apply({ kind: "setDefault", table: "t", effect: forward(1) })).toThrow("@tableonly");
    expect(() => insert(1, { kind: "member", handle: 0 })).toThrow("has no action profile");
    expect(() => load({ keys: [] }).insert(1)).toThrow("has no key");
  });

  test("a timeout needs a table that takes them", () => {
    const entries = [initial(1, false)];
    const ageing = load({ entries }, undefined, { hasTimeouts: true });
    const operation = { kind: "setEntryTimeout", table: "t", entry: { handle: 0 }, milliseconds: 5 } as const;
    expect(ageing.apply(operation)).toEqual({ kind: "done" });
    expect(() => load({ entries }).apply(operation)).toThrow("has no entry timeouts");
  });
});

describe("action profiles", () => {
  function loadSelector() {
    const loaded = load({}, { selector: { algorithm: "identity", outputWidth: 8 } });
    for (const port of [10, 11, 12])
      loaded.apply({ kind: "createMember", profile: "p", action: forward(port) });
    loaded.apply({ kind: "createGroup", profile: "p" });
    return loaded;
  }

  test("a group chooses by the hash among its members in the order of their handles", () => {
    const { apply, insert, portFor } = loadSelector();
    expect(() => insert(1, { kind: "group", handle: 0 })).toThrow("group 0 of 'p' is empty");
    for (const member of [2, 0, 1]) apply({ kind: "addToGroup", profile: "p", member, group: 0 });
    insert(1, { kind: "group", handle: 0 });
    expect([0, 1, 2, 3].map((hash) => portFor(1, hash))).toEqual([10, 11, 12, 10]);
    apply({ kind: "removeFromGroup", profile: "p", member: 1, group: 0 });
    apply({ kind: "modifyMember", profile: "p", member: 2, action: forward(20) });
    expect([0, 1].map((hash) => portFor(1, hash))).toEqual([10, 20]);
    expect(apply({ kind: "readProfile", profile: "p" })).toMatchObject({ groups: [{ members: [0, 2] }] });
  });

  test("what is in use cannot be deleted", () => {
    const { apply, insert, portFor } = loadSelector();
    const deleteMember = () => apply({ kind: "deleteMember", profile: "p", member: 0 });
    const deleteGroup = () => apply({ kind: "deleteGroup", profile: "p", group: 0 });
    apply({ kind: "addToGroup", profile: "p", member: 0, group: 0 });
    insert(1, { kind: "group", handle: 0 });
    expect(() => insert(1, { kind: "member", handle: 0 })).toThrow("already has");
    apply({ kind: "setDefault", table: "t", effect: { kind: "member", handle: 0 } });
    expect(portFor(5)).toBe(10);
    expect(deleteMember).toThrow("still used by group 0");
    expect(deleteGroup).toThrow("still used by a table");
    apply({ kind: "clearTable", table: "t" });
    deleteGroup();
    expect(deleteMember).toThrow("still used by a table");
    apply({ kind: "resetDefault", table: "t" });
    deleteMember();
    expect(deleteMember).toThrow("no member with handle 0");
  });

  test("a plain profile takes neither actions nor groups", () => {
    const { apply, insert } = load({}, {});
    expect(() => insert(1)).toThrow("takes its actions from the action profile 'p'");
    expect(() => apply({ kind: "createGroup", profile: "p" })).toThrow("has no selector");
  });
});
