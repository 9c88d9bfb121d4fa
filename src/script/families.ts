// Every kind of statement. A new family is a file in statements/, and its name in the two lists here.
import { BLOCKS, type BlockStatement } from "./statements/blocks.js";
import { COMMANDS, type CommandStatement } from "./statements/commands.js";
import { CONSTANTS, type ConstantStatement } from "./statements/constants.js";
import { ENTRIES, type EntryStatement } from "./statements/entries.js";
import { FILES, type FileStatement } from "./statements/files.js";
import { NETWORK_DECLARATIONS, type Declaration } from "./statements/network-declarations.js";
import { NETWORK, type NetworkStatement } from "./statements/network.js";
import { PACKET_CHECKS, type PacketCheckStatement } from "./statements/packet-checks.js";
import { PACKETS, type PacketStatement } from "./statements/packets.js";
import { PROPERTIES, type PropertyStatement } from "./statements/properties.js";
import { STATE_CHECKS, type StateCheckStatement } from "./statements/state-checks.js";
import { TIME, type TimeStatement } from "./statements/time.js";
import { VERDICT, type VerdictStatement } from "./statements/verdict.js";
import type { Family, Form } from "./syntax.js";

export type Statement =
  | BlockStatement
  | CommandStatement
  | ConstantStatement
  | Declaration
  | EntryStatement
  | FileStatement
  | NetworkStatement
  | PacketCheckStatement
  | PacketStatement
  | PropertyStatement
  | StateCheckStatement
  | TimeStatement
  | VerdictStatement;

const FORMS: Family<Statement> = {
  ...BLOCKS,
  ...COMMANDS,
  ...CONSTANTS,
  ...ENTRIES,
  ...FILES,
  ...NETWORK,
  ...NETWORK_DECLARATIONS,
  ...PACKET_CHECKS,
  ...PACKETS,
  ...PROPERTIES,
  ...STATE_CHECKS,
  ...TIME,
  ...VERDICT,
};

export const PARSERS = new Map(
  Object.values(FORMS).flatMap(({ keywords }) => Object.entries(keywords ?? {})),
);

export function formOf(statement: Statement): Form<Statement> {
  return FORMS[statement.kind];
}
