import { InputError, Refusal } from "../base/diagnostics.js";
import { toHex } from "../base/bits.js";
import type { Schema } from "../ir/resources.js";
import { parseScript } from "../script/read-script.js";
import { resolveScript } from "../script/resolve-script.js";
import type { Step } from "../script/test-case.js";

/** Stands for a file's name in messages. Paths in the text start from the working directory. */
const NAME = "<text>";

/** The steps of some STF statements that a caller gave as text. */
export function stepsOf(text: string, schema: Schema): readonly Step[] {
  const script = parseScript({ path: NAME, text: text.replace(/\r\n?/g, "\n") });
  if (script.program !== undefined) throw new Refusal("the switch has its program already");
  const { tests, warnings } = resolveScript(script, schema);
  // The library prints nothing, so what STF only warns of is refused.
  if (warnings.length > 0)
    throw new InputError(warnings.map((warning) => ({ ...warning, severity: "error" })));
  const [test] = tests;
  if (test === undefined || test.name !== undefined) throw new Refusal("named tests are for runTests");
  return test.steps;
}

/** Keeps a caller's text within the statement that it is put into. */
export function oneLine(text: string): string {
  return text.trim().replace(/\s*[\r\n]\s*/g, " ");
}

export function packetStatement(port: number, packet: Uint8Array | string): string {
  return `packet ${port} ${typeof packet === "string" ? oneLine(packet) : toHex(packet)}`;
}

/** A copy of a packet that a caller gave as bytes or as text. */
export function bytesOf(sent: Uint8Array | string, schema: Schema): Uint8Array {
  if (typeof sent === "string") {
    const [step] = stepsOf(packetStatement(0, sent), schema);
    if (step?.kind !== "send") throw new Refusal("send takes one packet, not a capture");
    return new Uint8Array(step.bytes);
  }
  if (!ArrayBuffer.isView(sent) || sent.length === 0)
    throw new Refusal("a packet is text, or at least one byte");
  return new Uint8Array(sent);
}
