import { Refusal } from "../../base/diagnostics.js";
import { didYouMean } from "../../base/suggest.js";
import type { Arguments } from "./arguments.js";
import type { CommandContext, Translation } from "./command.js";
import { EXTERN_COMMANDS } from "./extern-commands.js";
import { PROFILE_COMMANDS } from "./profile-commands.js";
import { REPLICATION_COMMANDS } from "./replication-commands.js";
import { SWITCH_COMMANDS } from "./switch-commands.js";
import { TABLE_COMMANDS } from "./table-commands.js";

const COMMANDS = new Map(
  [TABLE_COMMANDS, PROFILE_COMMANDS, REPLICATION_COMMANDS, EXTERN_COMMANDS, SWITCH_COMMANDS]
    .flatMap((family) => Object.entries(family))
    .map(([name, { usage, translate }]) => [name, { usage: `${name} ${usage}`.trim(), translate }]),
);

const WRITES_FILES = "a test may not write files";
const SWAPS_PROGRAMS = "a test runs one program from start to end";
const HAS_NO_INTERFACES = "every port exists from the start, and none has an interface";
const READS_A_CLOCK = "time in a test is virtual, and moves only with 'advance'";
const IS_INTERACTIVE = "it belongs to an interactive session, and touches no forwarding state";

/** The CLI's other commands, each with the reason why a test cannot hold it. */
const REFUSED = new Map([
  ["shell", "a test may not run other programs"],
  ["write_config_to_file", WRITES_FILES],
  ["serialize_state", WRITES_FILES],
  ["load_new_config_file", SWAPS_PROGRAMS],
  ["swap_configs", SWAPS_PROGRAMS],
  ["port_add", HAS_NO_INTERFACES],
  ["port_remove", HAS_NO_INTERFACES],
  ["show_ports", HAS_NO_INTERFACES],
  ["get_time_elapsed", READS_A_CLOCK],
  ["get_time_since_epoch", READS_A_CLOCK],
  ["switch_info", "it describes a switch's process, not its forwarding state"],
  ["help", IS_INTERACTIVE],
  ["greet", IS_INTERACTIVE],
  ["eof", IS_INTERACTIVE],
]);

/** The commands that can be run, in lower case. */
export function commandNames(): string[] {
  return [...COMMANDS.keys()];
}

export function isCommand(name: string): boolean {
  return COMMANDS.has(name);
}

/** The refusal of a command that BMv2 has and a test cannot hold. */
export function refusalOfCommand(name: string): Refusal | undefined {
  const reason = REFUSED.get(name.toLowerCase());
  return reason === undefined ? undefined : new Refusal(`'${name}' is refused: ${reason}`);
}

/** Translates one command of BMv2's CLI. When this throws a `Refusal`, `args` marks the word at fault. */
export function translateCommand(args: Arguments, context: CommandContext): Translation {
  const name = args.next("command");
  const command = COMMANDS.get(name) ?? COMMANDS.get(name.toLowerCase());
  if (command === undefined) {
    throw (
      refusalOfCommand(name) ?? new Refusal(`unknown command '${name}'`, didYouMean(name, COMMANDS.keys()))
    );
  }
  args.usage = command.usage;
  const translation = command.translate(args, context);
  args.finish();
  return translation;
}
