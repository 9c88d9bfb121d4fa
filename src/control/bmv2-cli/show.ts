import { impossible } from "../../base/invariant.js";
import type { ActionInfo, TableInfo } from "../catalog.js";
import { describeMatch, describeValue } from "../describe.js";
import type { NameIndex } from "../names.js";
import type { ControlOperation, ControlReply, EntryEffect, StoredEntry, StoredGroup } from "../operations.js";
import { flipPriority } from "../../ir/match.js";
import type { Query } from "./command.js";

type Reply<Kind> = Extract<ControlReply, { kind: Kind }>;

/** A reading command whose operation is answered by a reply of `kind`. */
export function query<Kind extends ControlReply["kind"]>(
  operation: ControlOperation,
  kind: Kind,
  render: (reply: Reply<Kind>) => string,
): Query {
  const show = (reply: ControlReply): string =>
    reply.kind === kind ? render(reply as Reply<Kind>) : impossible(`${operation.kind} gave ${reply.kind}`);
  return { kind: "query", operation, show };
}

export function linesOr(lines: readonly string[], ifNone: string): string {
  return lines.length > 0 ? lines.join("\n") : ifNone;
}

/** An answer is cut long before this many values end. */
const MOST_SHOWN = 50_000;

export function showList(values: readonly (number | bigint | string)[]): string {
  if (values.length === 0) return "none";
  const shown = values.slice(0, MOST_SHOWN).join(", ");
  return values.length > MOST_SHOWN ? `${shown}, and ${values.length - MOST_SHOWN} more` : shown;
}

export function showSignature({ name, parameters }: ActionInfo): string {
  return `${name}(${parameters.items.map((field) => `${field.name}: bit<${field.width}>`).join(", ")})`;
}

export function showKeys(table: TableInfo): string {
  return showList(table.keys.items.map((key) => `${key.name} (${key.matchKind}, ${key.width} bits)`));
}

export function showEffect(effect: EntryEffect, actions: NameIndex<ActionInfo>): string {
  if (effect.kind !== "action") return `${effect.kind} ${effect.handle}`;
  const args = actions
    .find(effect.action)
    .parameters.items.map(
      (field, index) => `${field.name}: ${describeValue(effect.args[index] ?? 0n, field)}`,
    );
  return `${effect.action}(${args.join(", ")})`;
}

/** The priority is shown as the CLI takes it: the smaller wins. */
export function showEntry(entry: StoredEntry, table: TableInfo): string {
  const keys = table.keys.items.map((key, index) => {
    const match = entry.match[index] ?? impossible("an entry lacks a key");
    return `${key.name}:${describeMatch(match, key)}`;
  });
  const priority = table.needsPriority ? ` priority ${flipPriority(entry.priority)}` : "";
  return `entry ${entry.handle}: ${keys.join(" ")} => ${showEffect(entry.effect, table.actions)}${priority}`;
}

export function showGroup(group: StoredGroup): string {
  return `group ${group.handle}: members ${showList(group.members)}`;
}
