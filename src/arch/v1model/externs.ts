import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import {
  argument,
  check,
  findArgument,
  indexArgument,
  intoRange,
  linkArray,
  linkClock,
  logMessage,
  qualifiedName,
  randomBetween,
  readRegister,
  resultArgument,
  scalarArgument,
  sendDigest,
  writeRegister,
  writeResult,
} from "../../engine/codegen/externs.js";
import { watchedBinary } from "../../engine/codegen/feedback.js";
import type { ExternCall, Externs, Generator } from "../../engine/codegen/generator.js";
import { locate, locateTarget, scalarType, writeTarget } from "../../engine/codegen/locations.js";
import { binary } from "../../engine/codegen/operators.js";
import { isValid, leadingWord, type Operand } from "../../engine/codegen/places.js";
import { asNumber, convert, unsigned } from "../../engine/codegen/values.js";
import type { SlotRange } from "../../engine/layout.js";
import { bits, isRecord, widthOf } from "../../ir/types.js";
import { constantOf } from "../settings.js";
import { afterLookup, COLOUR, readDirectMeter } from "./direct.js";
import { hashData, type Hashes } from "./hashes.js";
import { annotatedFields, listedFields } from "./preserved.js";
import type { Storage } from "./storage.js";

export const DROP_PORT = 511;

/** BMv2 keeps 15 bits of a session's number. */
const SESSION = bits(15);

interface Context {
  readonly gen: Generator;
  readonly call: ExternCall;
  readonly storage: Storage;
  readonly hashes: Hashes;
}

function markToDrop({ gen, call, storage }: Context): undefined {
  const given = findArgument(call, "standard_metadata");
  const standard = given && locate(gen, given);
  storage.setStandard("egress_spec", `${DROP_PORT}`, standard);
  storage.setStandard("mcast_grp", "0", standard);
  storage.requestAt("dropSite", call.span);
}

function preservedBy({ gen, call, storage }: Context): SlotRange[] {
  const index = findArgument(call, "index");
  const list = findArgument(call, "data");
  if (index)
    return annotatedFields(gen.placeOf(storage.metadata), constantOf(index, "the index of a field list"));
  return list ? listedFields(gen, storage, list) : [];
}

function clone(context: Context): undefined {
  const { gen, call, storage } = context;
  const session = convert(scalarArgument(gen, call, "session"), SESSION);
  gen.code.line(`${leadingWord(storage.request("cloneSession"))} = ${session.code};`);
  storage.requestAt("cloneSite", call.span, preservedBy(context));
}

function resubmit(context: Context): undefined {
  context.storage.requestAt("resubmitSite", context.call.span, preservedBy(context));
}

function recirculate(context: Context): undefined {
  context.storage.requestAt("recirculateSite", context.call.span, preservedBy(context));
}

/** The request holds how far the length lies below `NO_TRUNCATION`, so that 0 asks for nothing. */
export const NO_TRUNCATION = 2 ** 30;

function truncate({ gen, call, storage }: Context): undefined {
  const length = asNumber(unsigned(scalarArgument(gen, call, "length")));
  const request = leadingWord(storage.request("truncation"));
  gen.code.line(`${request} = Math.max(${request}, ${NO_TRUNCATION} - ${length});`);
}

function hash({ gen, call, hashes }: Context): undefined {
  const result = resultArgument(gen, call, "result");
  const base = scalarArgument(gen, call, "base");
  const value = hashData(gen, call, present(hashes.get(call)), findArgument(call, "payload") !== undefined);
  writeResult(gen, result, intoRange(gen, value, base, scalarArgument(gen, call, "max")));
}

function verifyChecksum({ gen, call, storage, hashes }: Context): undefined {
  gen.code.block(`if (${scalarArgument(gen, call, "condition").code})`, () => {
    const computed = hashData(gen, call, present(hashes.get(call)), call.name.endsWith("_with_payload"));
    const stored = unsigned(scalarArgument(gen, call, "checksum"));
    const common = bits(Math.max(widthOf(computed.type), widthOf(stored.type)));
    const differs = watchedBinary(gen, "!=", [convert(computed, common), convert(stored, common)], call.span);
    // A checksum in an invalid header is not verified.
    const field = argument(call, "checksum");
    const header = field.kind === "field" ? locate(gen, field).header : undefined;
    const test = header ? binary("&&", isValid(header), differs) : differs;
    gen.code.line(`if (${test.code}) ${leadingWord(storage.request("checksumError"))} = 1;`);
  });
}

function updateChecksum({ gen, call, hashes }: Context): undefined {
  gen.code.block(`if (${scalarArgument(gen, call, "condition").code})`, () => {
    const computed = hashData(gen, call, present(hashes.get(call)), call.name.endsWith("_with_payload"));
    writeResult(gen, resultArgument(gen, call, "checksum"), computed);
  });
}

function random({ gen, call }: Context): undefined {
  const result = resultArgument(gen, call, "result");
  const low = scalarArgument(gen, call, "lo");
  const high = scalarArgument(gen, call, "hi");
  writeResult(gen, result, randomBetween(gen, low, high, scalarType(result.type)));
}

function digest({ gen, call }: Context): undefined {
  scalarArgument(gen, call, "receiver");
  const data = argument(call, "data");
  sendDigest(gen, isRecord(data.type) && data.type.name !== "" ? data.type.name : "digest", data);
}

function log({ gen, call }: Context): undefined {
  const format = argument(call, "msg");
  if (format.kind !== "string") refuse(format.span, "the message of 'log_msg' must be a constant string");
  logMessage(gen, format.value, findArgument(call, "data"), call.span);
}

function count({ gen, call }: Context): undefined {
  gen.code.line(
    `${linkArray(gen, "counter", call.instance)}.count(${indexArgument(gen, call)}, frame.packetLength);`,
  );
}

function executeMeter({ gen, call }: Context): undefined {
  const meter = linkArray(gen, "meter", call.instance);
  const index = indexArgument(gen, call);
  const result = resultArgument(gen, call, "result");
  const colour = gen.code.temporary(`${meter}.execute(${index}, ${linkClock(gen)}.now, frame.packetLength)`);
  writeResult(gen, result, { code: colour, type: COLOUR });
}

function registerRead({ gen, call }: Context): undefined {
  const result = locateTarget(gen, argument(call, "result"));
  const register = linkArray(gen, "register", call.instance);
  writeTarget(gen, result, readRegister(gen, register, indexArgument(gen, call), result.type, call.span));
}

function registerWrite({ gen, call }: Context): undefined {
  writeRegister(
    gen,
    linkArray(gen, "register", call.instance),
    indexArgument(gen, call),
    argument(call, "value"),
  );
}

const EXTERNS = new Map<string, (context: Context) => Operand | undefined>([
  ["mark_to_drop", markToDrop],
  ["clone", clone],
  ["clone3", clone],
  ["clone_preserving_field_list", clone],
  ["resubmit", resubmit],
  ["resubmit_preserving_field_list", resubmit],
  ["recirculate", recirculate],
  ["recirculate_preserving_field_list", recirculate],
  ["truncate", truncate],
  ["hash", hash],
  ["verify_checksum", verifyChecksum],
  ["verify_checksum_with_payload", verifyChecksum],
  ["update_checksum", updateChecksum],
  ["update_checksum_with_payload", updateChecksum],
  ["random", random],
  ["digest", digest],
  ["log_msg", log],
  ["assert", ({ gen, call }) => check(gen, call, "assert")],
  ["assume", ({ gen, call }) => check(gen, call, "assume")],
  ["counter.count", count],
  ["meter.execute_meter", executeMeter],
  ["register.read", registerRead],
  ["register.write", registerWrite],
  // A table counts every hit by itself, so the call has nothing left to do.
  ["direct_counter.count", () => undefined],
  ["direct_meter.read", ({ gen, call }) => readDirectMeter(gen, call)],
]);

export function v1modelExterns(storageOf: () => Storage, hashes: Hashes): Externs {
  return {
    afterLookup,
    call(gen, call) {
      const name = qualifiedName(call);
      const write =
        EXTERNS.get(name) ?? refuse(call.span, `v1model has no extern '${name}', so this call cannot run`);
      return write({ gen, call, storage: storageOf(), hashes });
    },
  };
}
