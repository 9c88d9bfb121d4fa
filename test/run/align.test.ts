import fc from "fast-check";
import { expect, test } from "vitest";
import { align, indicesOf } from "../../src/run/explain/align.js";

function gapsOf(expected: readonly number[], actual: readonly number[]) {
  const gaps = align(expected.length, actual.length, (a, b) => expected[a] === actual[b]);
  return gaps.map((gap) => [indicesOf(gap.expected), indicesOf(gap.actual)] as const);
}

test("a lost and an extra item are a gap each", () => {
  expect(gapsOf([1, 2, 3, 4, 5], [1, 3, 4, 5, 9])).toEqual([
    [[1], []],
    [[], [4]],
  ]);
});

test("changed items among equal ones stay in place", () => {
  expect(gapsOf([8, 1, 1, 9], [1, 1, 1, 2])).toEqual([
    [[0], [0]],
    [[3], [3]],
  ]);
});

test("thousands of lost items are still found one by one", () => {
  const all = indicesOf({ from: 0, to: 20_000 });
  const lost = all.filter((item) => item % 10 === 3);
  expect(
    gapsOf(
      all,
      all.filter((item) => item % 10 !== 3),
    ),
  ).toEqual(lost.map((item) => [[item], []]));
});

test("the work is linear when everything differs", () => {
  let comparisons = 0;
  const gaps = align(200_000, 200_000, () => ++comparisons < 0);
  expect(gaps).toHaveLength(1);
  expect(comparisons).toBeLessThan(200_000 * 40);
});

test("what lies outside the gaps agrees", () => {
  const lists = fc.array(fc.nat(3), { maxLength: 12 });
  const property = fc.property(lists, lists, (expected, actual) => {
    const gaps = gapsOf(expected, actual);
    const outside = (list: number[], side: 0 | 1) =>
      list.filter((_, index) => !gaps.some((gap) => gap[side].includes(index)));
    expect(outside(expected, 0)).toEqual(outside(actual, 1));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
