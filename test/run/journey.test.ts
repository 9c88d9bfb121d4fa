import { expect, test } from "vitest";
import type { TraceStep } from "../../src/engine/trace.js";
import { layoutAtEnd } from "../../src/run/explain/journey.js";

function emit(header: string): TraceStep {
  return {
    kind: "emit",
    header,
    fields: [{ name: "f", width: 8, value: 0n }],
    at: { file: "t.p4", line: 1 },
  };
}

test("a packet's fields are those that its last deparser emitted, even if that is none", () => {
  const way: TraceStep[] = [
    { kind: "stage", name: "ingress deparser" },
    emit("a"),
    { kind: "stage", name: "egress deparser" },
  ];
  expect(layoutAtEnd(way)).toEqual([]);
  expect(layoutAtEnd([...way, emit("b")])).toEqual([{ name: "b.f", offset: 0, width: 8 }]);
});
