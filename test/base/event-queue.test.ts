import fc from "fast-check";
import { expect, test } from "vitest";
import { EventQueue } from "../../src/base/event-queue.js";

test("behaves as a list that is sorted stably by time", () => {
  const steps = fc.array(fc.option(fc.nat(8), { freq: 3 }), { maxLength: 200, size: "max" });
  const property = fc.property(steps, (times) => {
    const queue = new EventQueue<number>();
    const model: { time: number; event: number }[] = [];
    for (const [event, time] of times.entries()) {
      if (time === null) {
        expect(queue.pop()?.event).toBe(model.shift()?.event);
        continue;
      }
      queue.push(time, event);
      model.push({ time, event });
      model.sort((left, right) => left.time - right.time);
    }
    expect(queue.pending()).toMatchObject(model);
    expect(queue.size).toBe(model.length);
  });
  fc.assert(property, { seed: 1 });
});

test("keeps an event that is not due yet", () => {
  const queue = new EventQueue<string>();
  queue.push(5, "late");
  expect(queue.pop(4)).toBeUndefined();
  expect(queue.nextTime).toBe(5);
  expect(queue.pop(5)?.event).toBe("late");
  expect(queue.nextTime).toBe(Infinity);
});
