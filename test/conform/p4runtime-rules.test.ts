import { create } from "@bufbuild/protobuf";
import { afterEach, expect, it, onTestFinished, vi } from "vitest";
import { checkP4RuntimeRules, RULES } from "../../src/conform/p4runtime-rules/check.js";
import type { Rule } from "../../src/conform/p4runtime-rules/rule.js";
import * as pb from "../../src/p4runtime/generated/service_pb.js";
import { startServer } from "../../src/p4runtime/server/server.js";
import { Channel, DeviceRefusal } from "../../src/target/p4runtime/client/channel.js";
import { Inbox } from "../../src/target/p4runtime/client/inbox.js";
import { pipeline, SERVED } from "../p4runtime/client.js";
import { loadSource, v1modelSource } from "../harness.js";

afterEach(() => void vi.restoreAllMocks());

/** `spoil` makes the device faulty for as long as a rule is checked. */
async function statusesOf(rules: readonly Rule[], spoil?: () => void, program = pipeline) {
  const server = await startServer({ program: { pipeline: program } });
  onTestFinished(server.close);
  const timeouts = { connect: 10_000, reply: 10_000, packet: 1, quiet: 1 };
  const settings = {
    version: 1,
    kind: "p4runtime",
    address: server.address,
    deviceId: 1,
    electionId: 1,
    pipeline: "keep",
    ports: { via: "serve" },
    timeouts,
  } as const;
  const spoiled = rules.map((rule): Rule => ({
    ...rule,
    async check(probe) {
      spoil?.();
      try {
        await rule.check(probe);
      } finally {
        vi.restoreAllMocks();
      }
    },
  }));
  const loadable = { pipeline: program, file: { path: SERVED, includePaths: [], defines: [] } };
  const statuses: string[] = [];
  for await (const { status, name, diagnostics } of checkP4RuntimeRules(
    settings,
    loadable,
    new AbortController().signal,
    spoiled,
  )) {
    statuses.push(`${status} ${name} ${diagnostics[0]?.message ?? ""}`);
  }
  return statuses;
}

const { write, read, errorOf } = Channel.prototype;
const { put } = Inbox.prototype;

function onWrite(change: (request: pb.WriteRequest) => void): void {
  vi.spyOn(Channel.prototype, "write").mockImplementation(function (this: Channel, init) {
    const request = create(pb.WriteRequestSchema, structuredClone(init));
    change(request);
    return write.call(this, request);
  });
}

function onRead(
  change: (entities: Awaited<ReturnType<typeof read>>) => Awaited<ReturnType<typeof read>>,
): void {
  vi.spyOn(Channel.prototype, "read").mockImplementation(async function (this: Channel, request) {
    return change(await read.call(this, request));
  });
}

function padKeys(entities: Awaited<ReturnType<typeof read>>) {
  for (const { entity } of entities) {
    for (const { fieldMatchType: match } of entity.case === "tableEntry" ? entity.value.match : []) {
      if (match.case === "exact") match.value.value = Buffer.concat([Buffer.alloc(1), match.value.value]);
    }
  }
  return entities;
}

/** Each fault, with the names of the rules that must find it. */
const FAULTS: [string, RegExp, () => void][] = [
  [
    "gives one code for every refusal",
    /NOT_FOUND|ALREADY_EXISTS|cannot|refused|needs (?!only)|takes no|left out|must be|only the primary|once|outcome of each/,
    () =>
      vi.spyOn(Channel.prototype, "errorOf").mockImplementation(function (this: Channel, status) {
        const error = errorOf.call(this, status);
        return error instanceof DeviceRefusal ? new DeviceRefusal("INTERNAL", "no", []) : error;
      }),
  ],
  [
    "accepts everything",
    /refused|takes no|needs a priority|left out|inserted once|again gives|batch/,
    () =>
      vi.spyOn(Channel.prototype, "write").mockImplementation(function (this: Channel, request) {
        return write.call(this, request).catch(() => undefined);
      }),
  ],
  [
    "forgets entries",
    /reads? (back|by key|every)|MODIFY|part of the key|modified(,| and)|leading zero/,
    () => onRead(() => []),
  ],
  ["pads what it reads", /canonical/, () => onRead(padKeys)],
  ["ignores atomicity", /leaves nothing/, () => onWrite((request) => (request.atomicity = 0))],
  ["stops at a fault", /goes on/, () => onWrite((request) => (request.atomicity = 1))],
  [
    "tells every controller that it is the primary",
    /makes a/,
    () =>
      vi.spyOn(Inbox.prototype, "put").mockImplementation(function (this: Inbox<unknown>, advisory) {
        put.call(this, { ...(advisory as object), status: undefined });
      }),
  ],
  [
    "tells nothing of itself",
    /response type|version/,
    () => {
      vi.spyOn(Channel.prototype, "capabilities").mockResolvedValue(create(pb.CapabilitiesResponseSchema));
      vi.spyOn(Channel.prototype, "getPipeline").mockResolvedValue(
        create(pb.GetForwardingPipelineConfigResponseSchema),
      );
    },
  ],
];

it("stf serve keeps every rule", async () => {
  const statuses = await statusesOf(RULES);
  expect(statuses).toHaveLength(RULES.length);
  expect(statuses.filter((status) => !status.startsWith("passed"))).toEqual([]);
}, 60_000);

it.each(FAULTS)(
  "a device that %s fails",
  async (_, finders, spoil) => {
    const statuses = await statusesOf(
      RULES.filter(({ name }) => finders.test(name)),
      spoil,
    );
    expect(statuses.length).toBeGreaterThan(0);
    expect(statuses.filter((status) => !status.startsWith("failed"))).toEqual([]);
  },
  60_000,
);

it("every rule is shown to fail", () => {
  expect(RULES.filter(({ name }) => !FAULTS.some(([, finders]) => finders.test(name)))).toEqual([]);
});

it("a rule for which the program has no table is not passed", async () => {
  const rules = RULES.filter(({ section }) => section === "8.2");
  expect(await statusesOf(rules, undefined, loadSource(v1modelSource({})))).toEqual([
    expect.stringMatching(/^skipped .* has no table/),
  ]);
});
