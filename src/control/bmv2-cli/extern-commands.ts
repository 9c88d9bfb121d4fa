import { rowWidth } from "../../base/bits.js";
import { Refusal } from "../../base/diagnostics.js";
import { parseIndex } from "../catalog.js";
import { parseValue, parseWholeNumber, valueField } from "../literals.js";
import type { MeterRate } from "../operations.js";
import type { Arguments } from "./arguments.js";
import type { Command, Commands } from "./command.js";
import { linesOr, query, showList } from "./show.js";

const RATE = /^((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?):(\w+)$/i;
const MAX_BURST = 2 ** 31 - 1;

function readRate(args: Arguments, what: string): MeterRate {
  const text = args.next(what);
  const [, rate, burst = ""] = RATE.exec(text) ?? [];
  const unitsPerMicrosecond = Number(rate);
  if (!Number.isFinite(unitsPerMicrosecond)) {
    throw new Refusal(
      `the ${what} is written RATE:BURST, not '${text}'`,
      "the rate is in units per microsecond",
    );
  }
  return { unitsPerMicrosecond, burst: parseWholeNumber(burst, "burst size", MAX_BURST) };
}

function readRates(args: Arguments): MeterRate[] {
  const committed = readRate(args, "committed rate");
  const peak = readRate(args, "peak rate");
  if (peak.unitsPerMicrosecond < committed.unitsPerMicrosecond) {
    throw new Refusal("the peak rate is below the committed rate", "the committed rate comes first");
  }
  return [committed, peak];
}

function showRates(rates: readonly MeterRate[]): string {
  return rates.map((rate) => `${rate.unitsPerMicrosecond}:${rate.burst}`).join(" ") || "no rates";
}

function readCount(args: Arguments, what: string): bigint {
  return parseValue(args.next(what), valueField(what, 64));
}

function changeValueSet(kind: "addToValueSet" | "removeFromValueSet"): Command {
  return {
    usage: "VALUE_SET VALUE",
    translate(args, { catalog }) {
      const set = catalog.valueSets.find(args.next("value set"));
      const value = parseValue(args.next("value"), valueField(set.name, rowWidth(set.fields)));
      return { kind, name: set.name, value };
    },
  };
}

export const EXTERN_COMMANDS: Commands = {
  register_read: {
    usage: "REGISTER [INDEX]",
    translate(args, { catalog }) {
      const register = catalog.registers.find(args.next("register"));
      const { name } = register;
      const index = args.atEnd ? undefined : parseIndex(args.next("index"), register);
      const cell = index === undefined ? name : `${name}[${index}]`;
      return query(
        { kind: "readRegister", name, index },
        "values",
        ({ values }) => `${cell} = ${showList(values)}`,
      );
    },
  },
  register_write: {
    usage: "REGISTER INDEX VALUE",
    translate(args, { catalog }) {
      const register = catalog.registers.find(args.next("register"));
      const index = parseIndex(args.next("index"), register);
      const value = parseValue(args.next("value"), valueField(register.name, register.width));
      return { kind: "writeRegister", name: register.name, index, value };
    },
  },
  register_reset: {
    usage: "REGISTER",
    translate(args, { catalog }) {
      return { kind: "writeRegister", name: catalog.registers.find(args.next("register")).name, value: 0n };
    },
  },

  counter_read: {
    usage: "COUNTER INDEX",
    translate(args, { catalog }) {
      const { name, extent } = catalog.counters.find(args.next("counter"));
      const index = parseIndex(args.next("index"), extent);
      return query(
        { kind: "readCounter", name, index },
        "counter",
        ({ packets, bytes }) => `${name}[${index}] = ${packets} packets, ${bytes} bytes`,
      );
    },
  },
  counter_write: {
    usage: "COUNTER INDEX PACKETS BYTES",
    translate(args, { catalog }) {
      const { name, extent } = catalog.counters.find(args.next("counter"));
      const index = parseIndex(args.next("index"), extent);
      const packets = readCount(args, "packet count");
      return { kind: "writeCounter", name, index, packets, bytes: readCount(args, "byte count") };
    },
  },
  counter_reset: {
    usage: "COUNTER",
    translate(args, { catalog }) {
      const { name } = catalog.counters.find(args.next("counter"));
      return { kind: "writeCounter", name, packets: 0n, bytes: 0n };
    },
  },

  meter_set_rates: {
    usage: "METER [INDEX] RATE:BURST RATE:BURST",
    translate(args, { catalog }) {
      const { name, extent } = catalog.meters.find(args.next("meter"));
      // Command files from before meter_array_set_rates existed give no index, and mean every cell.
      const index = args.nextIncludes(":") ? undefined : parseIndex(args.next("index"), extent);
      return { kind: "setMeter", name, index, rates: readRates(args) };
    },
  },
  meter_array_set_rates: {
    usage: "METER RATE:BURST RATE:BURST",
    translate(args, { catalog }) {
      return { kind: "setMeter", name: catalog.meters.find(args.next("meter")).name, rates: readRates(args) };
    },
  },
  meter_get_rates: {
    usage: "METER INDEX",
    translate(args, { catalog }) {
      const { name, extent } = catalog.meters.find(args.next("meter"));
      const index = parseIndex(args.next("index"), extent);
      return query(
        { kind: "readMeter", name, index },
        "meter",
        ({ rates }) => `${name}[${index}] = ${showRates(rates)}`,
      );
    },
  },

  pvs_add: changeValueSet("addToValueSet"),
  pvs_remove: changeValueSet("removeFromValueSet"),
  pvs_clear: {
    usage: "VALUE_SET",
    translate(args, { catalog }) {
      return { kind: "clearValueSet", name: catalog.valueSets.find(args.next("value set")).name };
    },
  },
  pvs_get: {
    usage: "VALUE_SET",
    translate(args, { catalog }) {
      const { name } = catalog.valueSets.find(args.next("value set"));
      return query({ kind: "readValueSet", name }, "values", ({ values }) => {
        return `${name} = ${showList(values.map((value) => `0x${value.toString(16)}`))}`;
      });
    },
  },
  show_pvs: {
    usage: "",
    translate(_, { catalog }) {
      const lines = catalog.valueSets.items.map((set) => `${set.name}: ${rowWidth(set.fields)} bits`);
      return linesOr(lines.sort(), "no value sets");
    },
  },
};
