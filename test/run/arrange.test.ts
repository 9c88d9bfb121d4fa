import fc from "fast-check";
import { expect, test } from "vitest";
import { pcap } from "../capture/pcap.js";
import { outcomesOf, runnerWith } from "./in-process.js";

// The program sends a packet to the port in its first byte.

interface Wish {
  readonly ports: readonly number[];
  /** Two hex digits for the second byte, either of which may be `*`. */
  readonly digits: string;
}

interface Packet {
  readonly port: number;
  readonly digits: string;
}

/** Tries every order within a block, and every port. */
function canBeMet(blocks: readonly (readonly Wish[])[], packets: readonly Packet[]): boolean {
  const [block, ...later] = blocks;
  if (block === undefined) return packets.length === 0;
  if (block.length === 0) return canBeMet(later, packets);
  return block.some((wish, index) =>
    wish.ports.some((port) => {
      const next = packets.findIndex((packet) => packet.port === port);
      const accepts = new RegExp(wish.digits.replaceAll("*", ".")).test(packets[next]?.digits ?? "");
      return accepts && canBeMet([block.toSpliced(index, 1), ...later], packets.toSpliced(next, 1));
    }),
  );
}

function textOf(blocks: readonly (readonly Wish[])[], packets: readonly Packet[]): string {
  const expectations = blocks.flatMap((block) => {
    const lines = block.map(({ ports, digits }) => `expect ${ports.join("|")} **${digits}`);
    return lines.length === 1 ? lines : ["unordered {", ...lines, "}"];
  });
  return [...packets.map(({ port, digits }) => `packet 0 0${port}${digits}`), ...expectations].join("\n");
}

test("a test passes just if some order and choice of ports meets it", async () => {
  const run = runnerWith();
  const packet = fc.record({ port: fc.integer({ min: 1, max: 3 }), digits: fc.stringMatching(/^[01]{2}$/) });
  const loosening = fc.record({
    more: fc.subarray([1, 2, 3]),
    stars: fc.tuple(fc.boolean(), fc.boolean()),
    rank: fc.nat(9),
    opensBlock: fc.boolean(),
  });
  const verdicts = new Set<boolean>();
  const cases = fc.array(fc.tuple(packet, loosening), { minLength: 3, maxLength: 7, size: "max" });
  const property = fc.asyncProperty(cases, async (pairs) => {
    const blocks: Wish[][] = [];
    for (const [sent, { more, stars, opensBlock }] of pairs.toSorted((a, b) => a[1].rank - b[1].rank)) {
      if (opensBlock || blocks.length === 0) blocks.push([]);
      const digits = [...sent.digits].map((digit, index) => (stars[index] ? "*" : digit)).join("");
      blocks.at(-1)?.push({ ports: [...new Set([...more, sent.port])], digits });
    }
    const packets = pairs.map(([sent]) => sent);
    const isMet = canBeMet(blocks, packets);
    verdicts.add(isMet);
    const [result] = await run(textOf(blocks, packets));
    expect(result?.status).toBe(isMet ? "passed" : "failed");
    expect(result?.failures.length === 0).toBe(isMet);
  });
  await fc.assert(property, { seed: 1, numRuns: 600 });
  expect(verdicts.size).toBe(2);
});

test.each([
  [
    "a loose pattern leaves the packet that a strict one needs",
    "01aa 01bb",
    "expect 1\nexpect 1 01aa",
    ["passed"],
  ],
  [
    "one packet meets only one line",
    "01aa",
    "expect 1 01aa\nexpect 1 01aa",
    ["4 port 1, packet 2: missing; expected 01aa"],
  ],
  [
    "a packet too many",
    "01aa 01aa",
    "expect 1 01aa",
    ["2 port 1, packet 2: unexpected; got 01aa (length 2)"],
  ],
  [
    "the wrong packet is the one compared",
    "01aa 01bc 01dd",
    "expect 1 01dd\nexpect 1 01bb\nexpect 1 01aa",
    ["6 port 1, packet 2; h.value 187, got 188"],
  ],
  ["a port that is not among the choices", "03aa", "expect 1|2 **aa", ["3 port 1|2: left on port 3 instead"]],
  [
    "a wrong packet on one of the choices",
    "02ab",
    "expect 1|2 **aa",
    ["3 port 2, packet 1; h.value 170, got 171"],
  ],
  ["a capture's packets", "0102 0101", "expect 1 out.pcap", ["passed"]],
  [
    "a capture's wrong packet",
    "0103 0101",
    "expect 1 out.pcap",
    ["4 port 1, packet 1 (packet 2 of out.pcap); h.value 2, got 3"],
  ],
])("unordered: %s", async (_, sent, expected, outcomes) => {
  const run = runnerWith({ "out.pcap": pcap(["0101", "0102"]) });
  const packets = sent.split(" ").map((digits) => `packet 0 ${digits}\n`);
  expect(outcomesOf(await run(`${packets.join("")}unordered {\n${expected}\n}`))).toEqual(outcomes);
});

test("thousands of packets in any order", async () => {
  const sent = Array.from(
    { length: 5000 },
    (_, index) => `0${1 + (index % 3)}00${(4096 + index).toString(16)}`,
  );
  const lines = [
    ...sent.map((digits) => `packet 0 ${digits}`),
    "unordered {",
    ...sent.toReversed().map((digits, index) => `expect 1|2|3 ${index % 2 === 0 ? "" : digits}`),
    "}",
  ];
  expect(outcomesOf(await runnerWith()(lines.join("\n")))).toEqual(["passed"]);
});

test("an order that cannot be decided is an error, and no pass", async () => {
  const text = `repeat 200 {
      packet 0 01aa\n packet 0 02aa\n packet 0 03aa
    }
    packet 0 01bb\n packet 0 01aa
    repeat 601 {
      expect 1|2|3 **aa
    }
    expect 1 01bb`;
  expect(outcomesOf(await runnerWith()(text))).toEqual([expect.stringMatching(/^error: .* too many ways/)]);
}, 60_000);
