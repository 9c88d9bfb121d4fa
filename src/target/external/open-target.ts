import type { Driver } from "./device.js";
import { ExternalTarget, type ExternalOptions } from "./external-target.js";
import type { TargetSettings } from "./target-file.js";

async function driverFor(settings: TargetSettings): Promise<Driver> {
  switch (settings.kind) {
    case "simple_switch":
      return new (await import("../simple-switch/driver.js")).SimpleSwitchDriver(settings);
    case "p4runtime":
      return new (await import("../p4runtime/driver.js")).P4RuntimeDriver(settings);
  }
}

/** Contacts nothing yet. Close it when the run is over. */
export async function openTarget(
  settings: TargetSettings,
  options: ExternalOptions,
): Promise<ExternalTarget> {
  return new ExternalTarget(await driverFor(settings), settings.timeouts, options);
}
