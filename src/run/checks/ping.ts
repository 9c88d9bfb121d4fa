import type { PingResult } from "../../network/ping.js";
import type { StepOf } from "../../script/test-case.js";
import type { Failure } from "../result.js";
import { failureOf } from "./failure.js";

export function checkPing(step: StepOf<"checkPing">, result: PingResult): Failure | undefined {
  const { from, to, answered } = step;
  const { roundTrip, reached, isSent, problems } = result;
  const isAnswered = roundTrip !== undefined;
  if (answered) {
    // An address may be anyone's, as a load balancer's is, but a name is one host's.
    const isByOther = isAnswered && !/^\d/.test(to) && reached !== to;
    if (isByOther)
      return failureOf(step, `ping ${from} ${to}: ${reached ?? "a switch"} answered instead`, []);
    if (isAnswered) return undefined;
    const progress = reached === undefined ? [] : [`the request reached ${reached}`];
    return failureOf(step, `ping ${from} ${to}: no reply`, [], [...progress, ...problems]);
  }
  if (isAnswered) return failureOf(step, `no_ping ${from} ${to}: the ping was answered`, []);
  // It would hold for any program.
  if (!isSent) return failureOf(step, `no_ping ${from} ${to}: the request never left ${from}`, [], problems);
  if (reached === undefined) return undefined;
  return failureOf(
    step,
    `no_ping ${from} ${to}: the request reached ${reached}, though no reply came back`,
    [],
  );
}
