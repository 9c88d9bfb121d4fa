import type { CodeName } from "../../p4runtime/status.js";
import { DeviceRefusal } from "../../target/p4runtime/client/channel.js";
import { Unsupported } from "../../target/target.js";
import type { Probe } from "./probe.js";

/** The device does not do what the specification says. */
export class Breach extends Error {}

export interface Rule {
  readonly name: string;
  /** Of the P4Runtime specification. */
  readonly section: string;
  /** Starts on an empty device. Throws a `Breach`, or `Unsupported` if the program or the device has no part for it. */
  check(probe: Probe): Promise<void>;
}

export function demand(holds: boolean, otherwise: string): asserts holds {
  if (!holds) throw new Breach(otherwise);
}

/** Gives nothing if the device accepts the call. */
export async function refusalOf(call: Promise<unknown>): Promise<DeviceRefusal | undefined> {
  try {
    await call;
    return undefined;
  } catch (error) {
    if (!(error instanceof DeviceRefusal)) throw error;
    if (error.code === "UNIMPLEMENTED") throw new Unsupported(error.message);
    return error;
  }
}

/** `what` says what the call asks for. */
export async function demandCode(what: string, call: Promise<unknown>, ...wanted: CodeName[]): Promise<void> {
  const refusal = await refusalOf(call);
  const outcome = refusal?.message ?? "the device accepts it";
  demand(wanted.includes(refusal?.code ?? "OK"), `${what} must give ${wanted.join(" or ")}, but ${outcome}`);
}
