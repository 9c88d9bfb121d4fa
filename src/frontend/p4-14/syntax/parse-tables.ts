import { refuse } from "../../../base/diagnostics.js";
import type * as ast from "./ast.js";
import {
  integerSetting,
  parseArguments,
  parseConstant,
  parseExpression,
  parseReference,
} from "./parse-expressions.js";
import { missing, nameSetting, setting, type Reader } from "./reader.js";

// Actions, and the tables and profiles that choose among them.

function parseCall(reader: Reader): ast.Call {
  const start = reader.token;
  const target = parseReference(reader, "a call of an action");
  if (target.kind === "field" && reader.accept("=")) {
    const args = [target, parseExpression(reader)];
    return { name: { text: "modify_field", span: start }, args, span: reader.spanFrom(start) };
  }
  // A method of an extern keeps its dotted name, which no action has.
  const text = target.kind === "field" ? `${start.text}.${target.name.text}` : start.text;
  return { name: { text, span: target.span }, args: parseArguments(reader), span: reader.spanFrom(start) };
}

export function parseAction(reader: Reader, head: ast.Declaration): ast.Action {
  reader.expect("(");
  const parameters = reader.list(")", () => reader.name("the name of a parameter"));
  return { ...head, parameters, body: reader.braced(() => reader.ended(parseCall(reader))) };
}

export function parseActionProfile(reader: Reader, head: ast.Declaration): ast.ActionProfile {
  const found = reader.properties("an action profile", {
    actions: () => reader.nameList(),
    size: integerSetting("the size"),
    dynamic_action_selection: nameSetting,
  });
  const actions = found.actions ?? missing(head.name, "actions");
  return { ...head, actions, size: found.size ?? 0, selector: found.dynamic_action_selection };
}

export function parseActionSelector(reader: Reader, head: ast.Declaration): ast.ActionSelector {
  const found = reader.properties("an action selector", {
    selection_key: nameSetting,
    selection_mode: nameSetting,
    selection_type: nameSetting,
  });
  const key = found.selection_key ?? missing(head.name, "selection_key");
  return { ...head, key, mode: found.selection_mode, type: found.selection_type };
}

function parseRead(reader: Reader): ast.TableRead {
  const value = parseReference(reader);
  const mask = reader.accept("mask") ? parseConstant(reader) : undefined;
  return { value, mask, matchKind: setting(() => reader.word("a match kind"))(reader) };
}

function parseDefaultAction(reader: Reader, isConst: boolean): ast.DefaultAction {
  reader.expect(":");
  const name = reader.name("the name of an action");
  const args = reader.at("(") ? parseArguments(reader) : undefined;
  // For p4c, empty parentheses make the default action constant, too.
  return reader.ended({ name, args, isConst: isConst || args?.length === 0 });
}

export function parseTable(reader: Reader, head: ast.Declaration): ast.Table {
  const unknownProperties: ast.Name[] = [];
  const readers = {
    reads: () => reader.braced(() => parseRead(reader)),
    actions: () => reader.nameList(),
    action_profile: nameSetting,
    default_action: () => parseDefaultAction(reader, false),
    const: () => {
      reader.expect("default_action");
      return parseDefaultAction(reader, true);
    },
    size: integerSetting("the size"),
    min_size: integerSetting("the size"),
    max_size: integerSetting("the size"),
    support_timeout: setting(parseConstant),
  };
  const found = reader.properties("a table", readers, (name) => {
    unknownProperties.push(name);
    setting(parseExpression)(reader);
  });
  if (found.const && found.default_action) refuse(found.const.name.span, "'default_action' is given twice");
  return {
    ...head,
    reads: found.reads ?? [],
    actions: found.actions ?? [],
    profile: found.action_profile,
    defaultAction: found.const ?? found.default_action,
    size: found.size === 0 ? undefined : found.size,
    supportsTimeout: Boolean(found.support_timeout),
    unknownProperties,
  };
}
