import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { allOnes, prefixMask } from "../../../src/base/bits.js";
import { Random } from "../../../src/base/random.js";
import { MatchTable } from "../../../src/engine/tables/match-table.js";
import { type FieldMatch, type MatchKind, needsPriority } from "../../../src/ir/match.js";
import { action, key, listed, table } from "../schema-builders.js";

const DROP = { kind: "action", action: "drop", args: [] } as const;

interface Field {
  matchKind: MatchKind;
  width: number;
}

interface Row {
  match: FieldMatch[];
  priority: number;
}

function lookUp(subject: MatchTable, fields: Field[], values: bigint[]) {
  let position = 0;
  fields.forEach(({ width }, index) => {
    for (let word = Math.max(1, Math.ceil(width / 32)) - 1; word >= 0; word--) {
      subject.key[position++] = Number(BigInt.asIntN(32, values[index] >> BigInt(32 * word)));
    }
  });
  return subject.lookup();
}

function accepts(match: FieldMatch, width: number, value: bigint): boolean {
  switch (match.kind) {
    case "exact":
      return value === match.value;
    case "lpm":
      return (value & prefixMask(match.prefixLength, width)) === match.value;
    case "ternary":
      return (value & match.mask) === match.value;
    case "range":
      return match.low <= value && value <= match.high;
  }
}

/** The reference: the first of the best rows that match. */
function scan<R extends Row>(rows: R[], fields: Field[], values: bigint[]): R | undefined {
  const rank = ({ match, priority }: Row) =>
    needsPriority(fields) ? priority : (match.find((field) => field.kind === "lpm")?.prefixLength ?? 0);
  return rows
    .filter(({ match }) => match.every((field, index) => accepts(field, fields[index].width, values[index])))
    .sort((left, right) => rank(right) - rank(left))[0];
}

function anyMatch({ matchKind, width }: Field, values: fc.Arbitrary<bigint>): fc.Arbitrary<FieldMatch> {
  const masks = matchKind === "optional" ? fc.constantFrom(0n, allOnes(width)) : values;
  return fc.tuple(values, masks, fc.nat(width)).map(([value, other, prefixLength]): FieldMatch => {
    if (matchKind === "exact") return { kind: "exact", value };
    if (matchKind === "lpm")
      return { kind: "lpm", value: value & prefixMask(prefixLength, width), prefixLength };
    if (matchKind !== "range") return { kind: "ternary", value: value & other, mask: other };
    return { kind: "range", low: value < other ? value : other, high: value < other ? other : value };
  });
}

/** Values are drawn from a few, and their neighbours, so that entries overlap and lookups hit. */
function anyField(matchKind: MatchKind) {
  const widths = fc.oneof(fc.nat(130), fc.constantFrom(0, 1, 4, 31, 32, 33, 64, 128));
  return widths.chain((width) =>
    fc
      .array(fc.bigInt(0n, allOnes(width)), { minLength: 1, maxLength: 4 })
      .map((anchors) => ({ matchKind, width, anchors })),
  );
}

function anyHistory(kinds: MatchKind[]) {
  return fc.tuple(...kinds.map(anyField)).chain((fields) => {
    const values = fields.map(({ width, anchors }) =>
      fc
        .tuple(fc.constantFrom(...anchors), fc.constantFrom(0n, 0n, 1n, -1n))
        .map(([anchor, step]) => BigInt.asUintN(width, anchor + step)),
    );
    const step = fc.record({
      match: fc.tuple(...fields.map((field, index) => anyMatch(field, values[index]))),
      priority: needsPriority(fields) ? fc.nat(3) : fc.constant(0),
      deletion: fc.option(fc.nat(), { freq: 2 }),
      isBusy: fc.boolean(),
      probes: fc.array(fc.tuple(...values), { minLength: 3, maxLength: 3 }),
    });
    return fc.record({ fields: fc.constant(fields), steps: fc.array(step, { maxLength: 60, size: "max" }) });
  });
}

function identity({ match, priority }: Row): string {
  return `${priority} ${match.map((field) => Object.values(field).join()).join(" ")}`;
}

describe("a table agrees with a linear scan under inserts and deletes", () => {
  const shapes: MatchKind[][] = [
    ["exact"],
    ["exact", "exact"],
    ["lpm"],
    ["lpm", "exact"],
    ["ternary"],
    ["optional", "optional"],
    ["range"],
    ["range", "range"],
    ["exact", "lpm", "ternary", "range", "optional"],
  ];
  test.each(shapes.map((kinds) => ({ kinds })))("$kinds", ({ kinds }) => {
    let hits = 0;
    const property = fc.property(anyHistory(kinds), ({ fields, steps }) => {
      const keys = fields.map(({ matchKind, width }) => key(matchKind, width));
      const subject = new MatchTable(table("t", { keys }));
      const rows: (Row & { handle: number })[] = [];
      for (const step of steps) {
        if (rows.some((row) => identity(row) === identity(step))) {
          expect(() => subject.insert(step, DROP)).toThrow("already has an entry");
        } else {
          rows.push({ ...step, handle: subject.insert(step, DROP).handle });
        }
        if (step.deletion !== null && step.deletion % 2 === 0) {
          const [{ match, priority }] = rows.splice((step.deletion / 2) % rows.length, 1);
          subject.delete(subject.entry({ match, priority }));
        }
        // Only a busy table gets sieves, and the next steps must not use stale ones.
        for (let count = 0; step.isBusy && count < 400; count++) subject.lookup();
        for (const probe of step.probes) {
          const wanted = scan(rows, fields, probe);
          if (wanted !== undefined) hits++;
          expect(lookUp(subject, fields, probe)?.handle).toBe(wanted?.handle);
        }
      }
    });
    fc.assert(property, { seed: 2, numRuns: 60 });
    expect(hits).toBeGreaterThan(100);
  });
});

test.each([2, 31, 32, 33, 70])("a busy table with %i masks agrees with a linear scan", (maskCount) => {
  const fields: Field[] = [32, 20].map((width) => ({ matchKind: "ternary", width }));
  const subject = new MatchTable(table("t", { keys: fields.map(({ width }) => key("ternary", width)) }));
  const random = new Random(maskCount);
  const draw = () => fields.map(({ width }) => random.between(0n, allOnes(width)));
  const masks = Array.from({ length: maskCount }, draw);
  const rows = Array.from({ length: 3 * maskCount }, (_, priority) => {
    const mask = masks[priority % maskCount];
    const match = draw().map(
      (value, at) => ({ kind: "ternary", value: value & mask[at], mask: mask[at] }) as const,
    );
    return { match, priority, handle: subject.insert({ match, priority }, DROP).handle };
  });
  for (let round = 0; round < 1500; round++) {
    const { match } = rows[round % rows.length];
    const probe = draw().map((noise, at) => match[at].value | (noise & ~match[at].mask));
    expect(lookUp(subject, fields, probe)?.handle).toBe(scan(rows, fields, probe)?.handle ?? "a hit");
  }
});

test("a large table finds just the entries that are left after rounds of deletions", () => {
  const subject = new MatchTable(table("t", { keys: [key("exact", 32)], size: 5000 }));
  const present = new Set<number>();
  for (let step = 0; step < 100_000; step++) {
    const value = (Math.imul(step, step + 0x9e3779b1) >>> 7) % 5000;
    const row: Row = { match: [{ kind: "exact", value: BigInt(value) }], priority: 0 };
    if (present.delete(value)) {
      subject.delete(subject.entry(row));
    } else {
      subject.insert(row, DROP);
      present.add(value);
    }
  }
  const found = Array.from({ length: 5000 }, (_, value) => value).filter((value) => {
    subject.key[0] = value;
    return subject.lookup() !== undefined;
  });
  expect(found.length).toBeGreaterThan(1000);
  expect(new Set(found)).toEqual(present);
});

test("the quick lookup gives an entry's action of now, through every kind of change", () => {
  const subject = new MatchTable(table("t", { keys: [key("lpm", 6)], actions: [listed(action("set", 32))] }));
  const random = new Random(1);
  let hits = 0;
  for (let step = 0n; step < 3000n; step++) {
    const prefixLength = Number(random.between(4n, 6n));
    const value = random.between(0n, 63n) & prefixMask(prefixLength, 6);
    const row: Row = { match: [{ kind: "lpm", value, prefixLength }], priority: 0 };
    const effect = { kind: "action", action: "set", args: [step] } as const;
    const checkAll = () => {
      for (subject.key[0] = 0; subject.key[0] < 64; subject.key[0]++) {
        const found = subject.lookupAction();
        if (found !== undefined) hits++;
        if (found !== subject.lookup()?.action) expect.unreachable(`step ${step}, key ${subject.key[0]}`);
      }
    };
    const entry = subject.find(row);
    const undoEffect = subject.keepEffect(entry);
    const deletes = random.between(0n, 1n) === 0n;
    if (entry === undefined) subject.insert(row, effect);
    else if (deletes) subject.delete(entry);
    else subject.modify(entry, effect);
    checkAll();
    if (entry === undefined || step % 3n !== 0n) continue;
    if (deletes) subject.restore(entry);
    undoEffect();
    checkAll();
  }
  expect(hits).toBeGreaterThan(100_000);
});

test("a key's mask applies to entries, also in the search for duplicates", () => {
  const subject = new MatchTable(table("t", { keys: [key("exact", 8, 0x0fn)] }));
  const entry = subject.insert({ match: [{ kind: "exact", value: 0x35n }], priority: 0 }, DROP);
  subject.key[0] = 5;
  expect(subject.lookup()).toBe(entry);
  expect(() => subject.insert({ match: [{ kind: "exact", value: 0x45n }], priority: 0 }, DROP)).toThrow(
    "already has an entry",
  );
});

test("arguments are numbers up to 53 bits and bigints beyond", () => {
  const subject = new MatchTable(table("t", { keys: [], actions: [listed(action("set", 53, 54))] }));
  subject.setDefault({ kind: "action", action: "set", args: [allOnes(53), 1n] });
  expect(subject.lookup()).toBeUndefined();
  expect(subject.defaultAction).toEqual({ actionIndex: 0, args: [Number.MAX_SAFE_INTEGER, 1n] });
});

test("entries share an action only if it is equal", () => {
  const subject = new MatchTable(table("t", { actions: [listed(action("set", 32))] }));
  const [first, same, other] = [1n, 1n, 1n + (1n << 20n)].map((argument, index) => {
    const row: Row = { match: [{ kind: "exact", value: BigInt(index) }], priority: 0 };
    return subject.insert(row, { kind: "action", action: "set", args: [argument] }).action;
  });
  expect(same).toBe(first);
  expect([first?.args, other?.args]).toEqual([[1], [1 + 2 ** 20]]);
});
