import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import {
  argument,
  check,
  findArgument,
  indexArgument,
  linkArray,
  linkClock,
  qualifiedName,
  randomBetween,
  readRegister,
  scalarArgument,
  sendDigest,
  writeRegister,
} from "../../engine/codegen/externs.js";
import type { ExternCall, Externs, Generator } from "../../engine/codegen/generator.js";
import { locate } from "../../engine/codegen/locations.js";
import { fieldOf, holdValue, load, type Operand } from "../../engine/codegen/places.js";
import { asNumber, condition, literal, type Value } from "../../engine/codegen/values.js";
import { partsOf } from "../../engine/layout.js";
import { GREEN } from "../../engine/state/meter.js";
import { isScalar, type Type } from "../../ir/types.js";
import { constantOf, settingOf } from "../settings.js";
import { refuseDraft } from "./blocks.js";
import { afterLookup, linkHitMeter } from "./direct.js";
import {
  clearChecksum,
  feedChecksum,
  getChecksum,
  getHash,
  numericResult,
  readSum,
  setSum,
} from "./hashes.js";
import { RECIRCULATION_PORT } from "./psa-switch.js";

type ExternWriter = (gen: Generator, call: ExternCall) => Operand | undefined;

/** The members of `PSA_MeterColor_t`, in the order in which the engine numbers the colours. */
const COLOURS = ["GREEN", "YELLOW", "RED"];

function count(gen: Generator, call: ExternCall): undefined {
  const index = indexArgument(gen, call);
  gen.code.line(`${linkArray(gen, "counter", call.instance)}.count(${index}, frame.packetLength);`);
}

/** `execute` gives the call of the engine's meter, from the arguments that all meters take. */
function mark(gen: Generator, call: ExternCall, execute: (args: string) => string): Value {
  const { type } = call;
  if (type.kind !== "enum") refuseDraft(call.span, "its meters have other colours");
  const toEngine = gen.share(type.members.map((name) => COLOURS.indexOf(name)));
  const fromEngine = gen.share(COLOURS.map((name) => type.members.indexOf(name)));
  const given = findArgument(call, "color")
    ? `${toEngine}[${scalarArgument(gen, call, "color").code}]`
    : GREEN;
  const colour = execute(`${linkClock(gen)}.now, frame.packetLength, ${given}`);
  return { code: gen.code.temporary(`${fromEngine}[${colour}]`), type };
}

function executeMeter(gen: Generator, call: ExternCall): Value {
  const index = indexArgument(gen, call);
  return mark(gen, call, (args) => `${linkArray(gen, "meter", call.instance)}.execute(${index}, ${args})`);
}

function executeDirectMeter(gen: Generator, call: ExternCall): Value {
  return mark(
    gen,
    call,
    (args) => `${linkHitMeter(gen, present(call.instance))}?.execute(${args}) ?? ${GREEN}`,
  );
}

function isOnlyBits(type: Type): boolean {
  if (type.kind !== "struct" && type.kind !== "stack") return isScalar(type);
  return partsOf(type).every((part) => isOnlyBits(part.type));
}

function linkRegister(gen: Generator, call: ExternCall): string {
  const { name, span, typeArguments } = present(call.instance);
  if (!isOnlyBits(present(typeArguments[0]))) {
    refuse(span, `the cells of '${name}' cannot hold headers or varbits`, "keep their fields in a struct");
  }
  return linkArray(gen, "register", call.instance);
}

function registerRead(gen: Generator, call: ExternCall): Operand {
  return readRegister(gen, linkRegister(gen, call), indexArgument(gen, call), call.type, call.span);
}

function registerWrite(gen: Generator, call: ExternCall): undefined {
  writeRegister(gen, linkRegister(gen, call), indexArgument(gen, call), argument(call, "value"));
}

function random(gen: Generator, call: ExternCall): Value {
  const instance = present(call.instance);
  const type = numericResult(call);
  const low = constantOf(settingOf(instance, "min"), "'min'");
  const high = constantOf(settingOf(instance, "max"), "'max'");
  if (low > high) refuse(instance.span, `'${instance.name}' has no values: ${low} is above ${high}`);
  return randomBetween(gen, literal(low, type), literal(high, type), type);
}

/** A function that tests fields of its arguments. `test` is given the means to read one. */
function pathTest(test: (field: (parameter: string, name: string) => Value) => string): ExternWriter {
  return (gen, call) => {
    const places = new Map(call.args.map(({ name, value }) => [name, locate(gen, value)]));
    const code = test((parameter, name) => load(fieldOf(present(places.get(parameter)), name)));
    return holdValue(gen, condition(code));
  };
}

const isCloned = pathTest((field) => field("istd", "clone").code);
const isNormal = pathTest((field) => `!${field("istd", "drop").code} && !${field("istd", "resubmit").code}`);
const isResubmitted = pathTest(
  (field) => `!${field("istd", "drop").code} && ${field("istd", "resubmit").code}`,
);
const isRecirculated = pathTest((field) => {
  const port = asNumber(field("edstd", "egress_port"));
  return `!${field("istd", "drop").code} && ${port} === ${RECIRCULATION_PORT}`;
});

const EXTERNS = new Map<string, ExternWriter>([
  ["psa_normal", isNormal],
  ["psa_resubmit", isResubmitted],
  ["psa_recirculate", isRecirculated],
  ["psa_clone_i2e", isCloned],
  ["psa_clone_e2e", isCloned],
  ["assert", (gen, call) => check(gen, call, "assert")],
  ["assume", (gen, call) => check(gen, call, "assume")],
  ["Hash.get_hash", getHash],
  ["Checksum.clear", clearChecksum],
  ["Checksum.update", (gen, call) => feedChecksum(gen, call, "update")],
  ["Checksum.get", getChecksum],
  ["InternetChecksum.clear", clearChecksum],
  ["InternetChecksum.add", (gen, call) => feedChecksum(gen, call, "add")],
  ["InternetChecksum.subtract", (gen, call) => feedChecksum(gen, call, "subtract")],
  ["InternetChecksum.get", (gen, call) => readSum(gen, call, "checksum")],
  ["InternetChecksum.get_state", (gen, call) => readSum(gen, call, "sum")],
  ["InternetChecksum.set_state", setSum],
  ["Counter.count", count],
  // As in psa_switch, the table has counted the hit already.
  ["DirectCounter.count", () => undefined],
  ["Meter.execute", executeMeter],
  ["DirectMeter.execute", executeDirectMeter],
  ["Register.read", registerRead],
  ["Register.write", registerWrite],
  ["Random.read", random],
  ["Digest.pack", (gen, call) => sendDigest(gen, present(call.instance).name, argument(call, "data"))],
]);

export const psaExterns: Externs = {
  afterLookup,
  call(gen, call) {
    const name = qualifiedName(call);
    const write =
      EXTERNS.get(name) ?? refuse(call.span, `PSA has no extern '${name}', so this call cannot run`);
    return write(gen, call);
  },
};
