import { Refusal } from "../../base/diagnostics.js";
import type { HashAlgorithm } from "../../ir/resources.js";
import type { Catalog } from "../catalog.js";
import { parseValue, valueField } from "../literals.js";
import type { Arguments } from "./arguments.js";
import type { Command, Commands } from "./command.js";

function readHashName(args: Arguments, catalog: Catalog, algorithm: HashAlgorithm): string {
  const hash = catalog.hashes.find(args.next("hash"));
  if (hash.algorithm === algorithm) return hash.name;
  throw new Refusal(`hash '${hash.name}' uses ${hash.algorithm}, and this command is for ${algorithm}`);
}

function readFlag(args: Arguments, what: string): boolean {
  const text = args.next(what);
  if (/^(?:true|1|0x1)$/i.test(text)) return true;
  if (/^(?:false|0|0x0)$/i.test(text)) return false;
  throw new Refusal(`the ${what} must be true or false, not '${text}'`);
}

function setCrcParameters(width: 16 | 32): Command {
  return {
    usage: "HASH POLYNOMIAL INITIAL FINAL_XOR REFLECT_DATA REFLECT_REMAINDER",
    translate(args, { catalog }) {
      const name = readHashName(args, catalog, `crc${width}_custom`);
      const readWord = (what: string): number => Number(parseValue(args.next(what), valueField(what, width)));
      const parameters = {
        polynomial: readWord("polynomial"),
        initial: readWord("initial remainder"),
        finalXor: readWord("final XOR value"),
        reflectData: readFlag(args, "flag for reflecting the data"),
        reflectRemainder: readFlag(args, "flag for reflecting the remainder"),
      };
      return { kind: "setCrcParameters", name, parameters };
    },
  };
}

function setQueue(kind: "setQueueDepth" | "setQueueRate", what: string): Command {
  return {
    usage: `${what.toUpperCase()} [PORT [PRIORITY]]`,
    translate: (args, { catalog }) => ({
      kind,
      value: args.number(what, Number.MAX_SAFE_INTEGER),
      port: args.atEnd ? undefined : catalog.parsePort(args.next("port")),
      priority: args.atEnd ? undefined : args.number("queue priority"),
    }),
  };
}

export const SWITCH_COMMANDS: Commands = {
  reset_state: { usage: "", translate: () => ({ kind: "resetState" }) },
  set_queue_depth: setQueue("setQueueDepth", "depth"),
  set_queue_rate: setQueue("setQueueRate", "rate"),
  set_crc16_parameters: setCrcParameters(16),
  set_crc32_parameters: setCrcParameters(32),
  set_toeplitz_hash_key: {
    usage: "HASH HEX",
    translate(args, { catalog }) {
      const name = readHashName(args, catalog, "toeplitz");
      const digits = args.next("key").replace(/^0x/i, "");
      if (!/^(?:[0-9a-f]{8})+$/i.test(digits))
        throw new Refusal("the key must be hex, a multiple of 4 bytes long");
      return { kind: "setToeplitzKey", name, key: Buffer.from(digits, "hex") };
    },
  },
};
