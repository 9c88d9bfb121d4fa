import fc from "fast-check";
import { expect, test } from "vitest";
import { GREEN, MeterArray, MeterCell, RED, toRatePair, YELLOW } from "../../../src/engine/state/meter.js";

function rate(unitsPerMicrosecond: number, burst: number) {
  return { unitsPerMicrosecond, burst };
}

test("a meter agrees with RFC 2698, followed one token at a time", () => {
  const bucket = fc.record({ period: fc.constantFrom(1, 2, 4, 16), burst: fc.nat(40) });
  const packet = fc.record({ gap: fc.nat(30), bytes: fc.nat(20), colour: fc.constantFrom(0, 0, 0, 1, 2) });
  const property = fc.property(bucket, bucket, fc.array(packet, { size: "medium" }), (one, two, packets) => {
    const [committed, peak] = one.period >= two.period ? [one, two] : [two, one];
    const meter = new MeterCell("bytes");
    meter.setRates(toRatePair([committed, peak].map(({ period, burst }) => rate(1 / period, burst))));
    let now = 0;
    let committedTokens = committed.burst;
    let peakTokens = peak.burst;
    for (const { gap, bytes, colour } of packets) {
      for (let tick = 0; tick < gap; tick++) {
        now++;
        if (now % committed.period === 0 && committedTokens < committed.burst) committedTokens++;
        if (now % peak.period === 0 && peakTokens < peak.burst) peakTokens++;
      }
      let wanted = GREEN;
      if (colour === RED || peakTokens < bytes) wanted = RED;
      else if (colour === YELLOW || committedTokens < bytes) wanted = YELLOW;
      if (wanted !== RED) peakTokens -= bytes;
      if (wanted === GREEN) committedTokens -= bytes;
      expect(meter.execute(now, bytes, colour)).toBe(wanted);
    }
  });
  fc.assert(property, { seed: 2698 });
});

test("each cell of an array has its own buckets, and is green without rates or out of range", () => {
  const meters = new MeterArray(2, "packets");
  expect(meters.execute(0, 0, 1500)).toBe(GREEN);
  meters.setAllRates([rate(0, 1), rate(0, 2)]);
  expect([0, 0, 0, 1, 2, 2].map((index) => meters.execute(index, 0, 1500))).toEqual([0, 1, 2, 0, 0, 0]);
});

test.each([
  [[rate(1, 1)], "takes 2 rates"],
  [[rate(2, 1), rate(1, 1)], "committed rate 2 is above the peak rate 1"],
  [[rate(-1, 1), rate(1, 1)], "rate must be"],
  [[rate(1, 0.5), rate(1, 1)], "burst size must be"],
])("bad rates are refused: %j", (rates, message) => {
  expect(() => toRatePair(rates)).toThrow(message);
});
