import type { Span } from "../../base/source.js";
import type { Hazard, PacketFault } from "../../engine/datapath.js";
import type { Property } from "../../script/properties/property.js";

/** The faults that need no specification, as `--allow` names them. */
export const BUILT_IN_FAULTS = ["assert", "undefined", "out_of_range", "endless"] as const;

export type BuiltInFault = (typeof BUILT_IN_FAULTS)[number];

/** Something that is wrong with a program. Plain data. */
export interface Fault {
  readonly kind: BuiltInFault | "difference" | "property";
  /** Equal for two scenarios that show the same fault. */
  readonly id: string;
  readonly message: string;
  readonly at?: { readonly file: string; readonly line: number; readonly column: number };
}

function faultAt(
  kind: Fault["kind"],
  { source, line, column }: Span,
  message: string,
  detail: string,
): Fault {
  const at = { file: source.path, line, column };
  return { kind, id: `${kind} ${source.path}:${line} ${detail}`, message, at };
}

export function faultOfProperty({ name, span }: Property): Fault {
  return faultAt("property", span, `the property "${name}" does not hold`, name);
}

/** A packet that grows past all bounds never leaves either. */
export function faultOfPacket({ kind, span, message }: PacketFault): Fault {
  return faultAt(kind === "assert" ? "assert" : "endless", span, message, String(span.column));
}

/** The reads on one line of one header's fields are one fault, and so are those of a stack's elements. */
export function faultOfHazard({ kind, span, message }: Hazard): Fault {
  if (kind === "outOfRange") return faultAt("out_of_range", span, message, String(span.column));
  return faultAt(kind, span, message, message.replace(/\.[^.']*'|\[\d+\]/g, ""));
}
