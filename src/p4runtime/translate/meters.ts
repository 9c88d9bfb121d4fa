import type { MeterSetting } from "../../engine/state/meter.js";
import type { MeterConfig } from "../generated/entities_pb.js";
import { MeterSpec_Type } from "../generated/p4info_pb.js";
import { invalid } from "../status.js";

/** P4Runtime's rates are for a second, and ours for a microsecond. */
function rateOf(perSecond: bigint, burst: bigint) {
  return { unitsPerMicrosecond: Number(perSecond) / 1e6, burst: Number(burst) };
}

export function decodeMeterConfig(
  config: MeterConfig,
  type = MeterSpec_Type.TWO_RATE_THREE_COLOR,
): MeterSetting {
  const { cir, cburst, pir, pburst, eburst } = config;
  if ([cir, cburst, pir, pburst, eburst].some((value) => value < 0n))
    invalid("a meter's rates and bursts cannot be negative");
  if (type !== MeterSpec_Type.SINGLE_RATE_THREE_COLOR && eburst !== 0n) {
    invalid("only a single-rate three-colour meter takes 'eburst'");
  }
  if (type === MeterSpec_Type.TWO_RATE_THREE_COLOR) {
    if (cir > pir) invalid(`the committed rate ${cir} is above the peak rate ${pir}`);
    return [rateOf(cir, cburst), rateOf(pir, pburst)];
  }
  if (pir !== cir || pburst !== cburst)
    invalid("for a single-rate meter, 'pir' and 'pburst' must equal 'cir' and 'cburst'");
  return { ...rateOf(cir, cburst), excessBurst: Number(eburst) };
}
