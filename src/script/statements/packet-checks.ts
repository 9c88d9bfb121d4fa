import type { Span } from "../../base/source.js";
import { readAction } from "../entry-syntax.js";
import { interpret } from "../problems.js";
import { resolveWantedAction } from "../resolve-entry.js";
import type { Scanner } from "../scanner.js";
import type { Call, Family, Located, Word } from "../syntax.js";
import { OPEN, printCall, printName, readArguments, readName } from "../words.js";
import { packetAbove } from "./packets.js";

/** These speak of the nearest `packet` above. */
export type PacketCheckStatement = Located<
  | { kind: "checkTable"; table: Word; outcome: "hit" | "miss" }
  | { kind: "checkAction"; action: Call }
  /** Without a digest, none may be sent. */
  | { kind: "checkDigest"; digest?: Call }
>;

const OUTCOME = /(?:hit|miss)\b/iy;
const NONE = /none(?![^\s#])(?![ \t]*\()/iy;

function parseCheckTable(scanner: Scanner, span: Span): PacketCheckStatement {
  const table = readName(scanner, "a table's name");
  const outcome = scanner.expect(OUTCOME, "'hit' or 'miss'").text.toLowerCase() as "hit" | "miss";
  return { kind: "checkTable", table, outcome, span };
}

function parseCheckDigest(scanner: Scanner, span: Span): PacketCheckStatement {
  if (scanner.accept(NONE) !== undefined) return { kind: "checkDigest", span };
  const name = readName(scanner, "a digest's name, or 'none'");
  scanner.expect(OPEN, `'(' after '${name.text}'`, "a digest needs parentheses, even empty ones");
  return { kind: "checkDigest", digest: { name, args: readArguments(scanner, "field") }, span };
}

export const PACKET_CHECKS: Family<PacketCheckStatement> = {
  checkTable: {
    keywords: { check_table: parseCheckTable },
    print: ({ table, outcome }) => ["check_table", printName(table.text), outcome],
    resolve({ table, outcome, span }, resolution) {
      packetAbove("check_table", span, resolution);
      const { name } = interpret(table, (text) => resolution.file.catalog.tables.find(text));
      resolution.steps.push({ kind: "checkTable", table: name, outcome, span });
    },
  },
  checkAction: {
    keywords: {
      check_action: (scanner, span) => ({ kind: "checkAction", action: readAction(scanner), span }),
    },
    print: ({ action }) => ["check_action", printCall(action)],
    resolve({ action: call, span }, resolution) {
      packetAbove("check_action", span, resolution);
      const action = interpret(call.name, (text) => resolution.file.actions().find(text));
      resolution.steps.push({
        kind: "checkAction",
        action: resolveWantedAction(call, action, resolution),
        span,
      });
    },
  },
  checkDigest: {
    keywords: { check_digest: parseCheckDigest },
    print: ({ digest }) => ["check_digest", digest === undefined ? "none" : printCall(digest, ": ")],
    resolve({ digest: written, span }, resolution) {
      packetAbove("check_digest", span, resolution);
      const digest = written && {
        name: written.name,
        args: written.args.map(({ name, value }) => ({
          name,
          value: resolution.file.constants.expand(value),
        })),
      };
      resolution.steps.push({ kind: "checkDigest", digest, span });
    },
  },
};
