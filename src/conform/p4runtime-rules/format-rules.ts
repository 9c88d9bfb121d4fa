// How matches, priorities, actions and numbers must be written.
import { create, type MessageInitShape } from "@bufbuild/protobuf";
import { allOnes } from "../../base/bits.js";
import { present } from "../../base/invariant.js";
import type { MatchKind } from "../../ir/match.js";
import { encodeUnsigned as bytes } from "../../p4runtime/bytestrings.js";
import * as pb from "../../p4runtime/generated/entities_pb.js";
import type { Probe } from "./probe.js";
import { demand, type Rule } from "./rule.js";
import type { Sample } from "./samples.js";

type MatchInit = MessageInitShape<typeof pb.FieldMatchSchema>["fieldMatchType"];

const UNKNOWN_ID = 0xfffe;

/** A sample whose key of this kind can be replaced, or left out. */
function withKey(probe: Probe, kind: MatchKind, leastWidth = 1) {
  const fieldOf = ({ fields }: Sample) =>
    fields.find((field) => field.kind === kind && field.width >= leastWidth);
  const sample = probe.sample(`table with a key of kind ${kind}`, (each) => fieldOf(each) !== undefined);
  const { id: fieldId, width } = present(fieldOf(sample));
  const entryWith = (fieldMatchType: MatchInit | undefined): pb.TableEntry => {
    const entry = sample.entry();
    entry.match = entry.match.filter((match) => match.fieldId !== fieldId);
    if (fieldMatchType) entry.match.push(create(pb.FieldMatchSchema, { fieldId, fieldMatchType }));
    return entry;
  };
  return { sample, width, entryWith };
}

function withAction(sample: Sample, change: (action: pb.Action) => void): pb.TableEntry {
  const value = sample.call();
  change(value);
  return { ...sample.entry(), action: create(pb.TableActionSchema, { type: { case: "action", value } }) };
}

function withArgument(sample: Sample, value: Uint8Array): pb.TableEntry {
  return withAction(sample, ({ params }) => (present(params[0]).value = value));
}

function byteStringsOf({ match, action }: pb.TableEntry): Uint8Array[] {
  const ofKeys = match.flatMap(({ fieldMatchType }) => Object.values(fieldMatchType.value ?? {}));
  const params = action?.type.case === "action" ? action.type.value.params : [];
  return [...ofKeys, ...params.map(({ value }) => value)].filter((value) => value instanceof Uint8Array);
}

function dontCare(kind: MatchKind, spelled: (width: number) => MatchInit): Rule {
  return {
    name: `a don't-care ${kind} match must be left out`,
    section: "9.1.1",
    async check(probe) {
      const { sample, width, entryWith } = withKey(probe, kind);
      await probe.refuseInsert("a don't-care match that is spelled out", entryWith(spelled(width)));
      await probe.insert(entryWith(undefined));
      await probe.demandEntries(sample, [entryWith(undefined)], "after a key was left out");
    },
  };
}

function malformed(name: string, kind: MatchKind, match: MatchInit | undefined): Rule {
  return {
    name: `${name} is refused`,
    section: "9.1.1",
    check: (probe) => probe.refuseInsert(name, withKey(probe, kind, 2).entryWith(match)),
  };
}

export const FORMAT_RULES: readonly Rule[] = [
  {
    name: "canonical byte strings read back canonical",
    section: "8.3",
    async check(probe) {
      const sample = probe.sample("table with a key of more than 8 bits", ({ fields }) =>
        fields.some(({ width }) => width > 8),
      );
      await probe.insert(sample.entry());
      const strings = (await probe.entriesOf(sample)).flatMap(byteStringsOf);
      demand(strings.length > 0, "the entry does not read back");
      const isCanonical = (value: Uint8Array) => value.length === 1 || (value[0] ?? 0) !== 0;
      demand(strings.every(isCanonical), "a value reads back with leading zero bytes");
    },
  },
  {
    name: "leading zero bytes are accepted",
    section: "8.3",
    async check(probe) {
      const sample = probe.sampleWithArguments();
      const padded = Buffer.concat([
        Buffer.alloc(Math.ceil(present(sample.action.params[0]).codec.width / 8)),
        bytes(1n),
      ]);
      await probe.write("an argument with leading zeros", "INSERT", withArgument(sample, padded), "OK");
      await probe.demandEntries(sample, [sample.entry()], "after that");
    },
  },
  {
    // Section 8.3 asks for one code, and section 9.1.2 for the other.
    name: "a value that is empty or too wide is refused",
    section: "8.3",
    async check(probe) {
      const sample = probe.sampleWithArguments();
      const { params } = present(
        probe.binding.p4info.actions.find(({ preamble }) => preamble?.id === sample.action.id),
      );
      const width = Math.max(...params.map(({ bitwidth }) => bitwidth));
      const values = { empty: new Uint8Array(), "too wide": bytes(1n << BigInt(width)) };
      for (const [what, value] of Object.entries(values)) {
        await probe.write(
          `an argument that is ${what}`,
          "INSERT",
          withArgument(sample, value),
          "OUT_OF_RANGE",
          "INVALID_ARGUMENT",
        );
      }
    },
  },
  {
    name: "a table with ternary, range or optional keys needs a priority",
    section: "9.1",
    check(probe) {
      const sample = probe.sample("table with priorities", ({ table }) => table.hasPriorities);
      return probe.refuseInsert("an entry without a priority", { ...sample.entry(), priority: 0 });
    },
  },
  {
    name: "any other table takes no priority",
    section: "9.1",
    check(probe) {
      const sample = probe.sample("table without priorities", ({ table }) => !table.hasPriorities);
      return probe.refuseInsert("an entry with a priority", { ...sample.entry(), priority: 1 });
    },
  },
  dontCare("lpm", () => ({ case: "lpm", value: { value: bytes(0n), prefixLen: 0 } })),
  dontCare("ternary", () => ({ case: "ternary", value: { value: bytes(0n), mask: bytes(0n) } })),
  dontCare("range", (width) => ({ case: "range", value: { low: bytes(0n), high: bytes(allOnes(width)) } })),
  malformed("an entry without its exact key", "exact", undefined),
  malformed("a value with bits after its prefix", "lpm", {
    case: "lpm",
    value: { value: bytes(1n), prefixLen: 1 },
  }),
  malformed("a value with bits outside its mask", "ternary", {
    case: "ternary",
    value: { value: bytes(3n), mask: bytes(1n) },
  }),
  malformed("a range that ends before it starts", "range", {
    case: "range",
    value: { low: bytes(2n), high: bytes(1n) },
  }),
  {
    name: "an action must be the table's, with just its parameters",
    section: "9.1.2",
    async check(probe) {
      const sample = probe.sampleWithArguments();
      const extra = create(pb.Action_ParamSchema, { paramId: UNKNOWN_ID, value: bytes(1n) });
      await probe.refuseInsert(
        "an unknown action",
        withAction(sample, (action) => (action.actionId = UNKNOWN_ID)),
      );
      await probe.refuseInsert(
        "an action that lacks an argument",
        withAction(sample, ({ params }) => params.pop()),
      );
      await probe.refuseInsert(
        "an action with an unknown argument",
        withAction(sample, ({ params }) => params.push(extra)),
      );
    },
  },
];
