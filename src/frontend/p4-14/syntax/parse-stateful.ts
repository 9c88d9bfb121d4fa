import { refuse } from "../../../base/diagnostics.js";
import { bits, type Annotation } from "../../../ir/types.js";
import { MAX_WIDTH } from "../../p4-16/check/limits.js";
import type * as ast from "./ast.js";
import { integerSetting, parseReference } from "./parse-expressions.js";
import { parseAttributes } from "./parse-headers.js";
import { missing, nameSetting, setting, type Properties, type Reader } from "./reader.js";

// Counters, meters and registers.

function extentReaders() {
  return { direct: nameSetting, static: nameSetting, instance_count: integerSetting("'instance_count'") };
}

function stateful(head: ast.Declaration, found: Properties<ReturnType<typeof extentReaders>>): ast.Stateful {
  if (found.direct && found.static) {
    refuse(found.static.span, `'${head.name.text}' cannot be both direct and static`);
  }
  return { ...head, direct: found.direct, static: found.static, instanceCount: found.instance_count };
}

function unitSetting(units: readonly string[]): (reader: Reader) => string {
  return setting((reader) => {
    const unit = reader.token.text.toLowerCase();
    if (!units.includes(unit)) reader.fail(units.map((known) => `'${known}'`).join(" or "));
    reader.take();
    return unit;
  });
}

export function parseCounter(reader: Reader, head: ast.Declaration): ast.Counter {
  const found = reader.properties("a counter", {
    type: unitSetting(["packets", "bytes", "packets_and_bytes"]),
    ...extentReaders(),
    min_width: integerSetting("'min_width'"),
    max_width: integerSetting("'max_width'"),
    saturating: () => reader.expect(";"),
  });
  const widths = (["min_width", "max_width"] as const).flatMap((name): Annotation[] => {
    const width = found[name];
    return width === undefined
      ? []
      : [{ name, text: `${width}`, values: [BigInt(width)], span: head.name.span }];
  });
  const unit = found.type ?? missing(head.name, "type");
  return { ...stateful(head, found), pragmas: [...head.pragmas, ...widths], unit };
}

export function parseMeter(reader: Reader, head: ast.Declaration): ast.Meter {
  const found = reader.properties("a meter", {
    type: unitSetting(["packets", "bytes"]),
    ...extentReaders(),
    result: setting(parseReference),
    pre_color: setting(parseReference),
    implementation: nameSetting,
  });
  const unit = found.type ?? missing(head.name, "type");
  return { ...stateful(head, found), unit, result: found.result, preColor: found.pre_color };
}

export function parseRegister(reader: Reader, head: ast.Declaration): ast.Register {
  const found = reader.properties("a register", {
    width: integerSetting("a register's width", 1, MAX_WIDTH),
    layout: nameSetting,
    ...extentReaders(),
    attributes: setting(parseAttributes),
  });
  const signed = found.attributes?.includes("signed");
  const cell = found.layout ?? bits(found.width ?? missing(head.name, "width"), signed);
  return { ...stateful(head, found), cell };
}
