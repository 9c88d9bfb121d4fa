import { refuse } from "../../base/diagnostics.js";
import { didYouMean } from "../../base/suggest.js";
import type { ActionCall, ExternInstance, Table } from "../../ir/program.js";
import type { TableOptions } from "../../ir/resources.js";
import { instancesOf, memberOf } from "../settings.js";

/** The properties that name externs, with the types that each takes. */
const ATTACHMENTS = {
  psa_direct_counter: ["DirectCounter"],
  psa_direct_meter: ["DirectMeter"],
  psa_implementation: ["ActionProfile", "ActionSelector"],
} as const;

type Attachment = keyof typeof ATTACHMENTS;

const PROPERTIES = [...Object.keys(ATTACHMENTS), "psa_empty_group_action", "psa_idle_timeout"];

export function attachedTo(table: Table, property: Attachment): readonly ExternInstance[] {
  return instancesOf(table, property, ATTACHMENTS[property]);
}

/** Refuses the properties that are meant to do something, but would not. */
export function checkProperties(table: Table): void {
  for (const [name, setting] of table.properties) {
    if (PROPERTIES.includes(name) || (setting.kind === "value" && !name.startsWith("psa_"))) continue;
    const hint = didYouMean(name, PROPERTIES) ?? `it has ${PROPERTIES.join(", ")}`;
    refuse(table.span, `PSA has no table property '${name}'`, hint);
  }
  for (const property of Object.keys(ATTACHMENTS) as Attachment[]) {
    if (attachedTo(table, property).length <= 1) continue;
    refuse(table.span, `table '${table.name}' can have only one extern as '${property}'`);
  }
}

function hasTimeouts(table: Table): boolean {
  const setting = table.properties.get("psa_idle_timeout");
  if (setting === undefined) return false;
  const member =
    setting.kind === "value" &&
    setting.value.type.kind === "enum" &&
    memberOf(setting.value, "'psa_idle_timeout'");
  if (member === "NO_TIMEOUT" || member === "NOTIFY_CONTROL") return member === "NOTIFY_CONTROL";
  return refuse(table.span, `'psa_idle_timeout' of table '${table.name}' must be a PSA_IdleTimeout_t`);
}

function emptyGroupAction(table: Table): ActionCall | undefined {
  const setting = table.properties.get("psa_empty_group_action");
  if (setting === undefined || setting.kind === "action") return setting?.call;
  return refuse(table.span, `'psa_empty_group_action' of table '${table.name}' must call one of its actions`);
}

export function optionsOf(table: Table): TableOptions {
  return { hasTimeouts: hasTimeouts(table), emptyGroupAction: emptyGroupAction(table) };
}
