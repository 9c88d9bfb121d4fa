import { didYouMean } from "../../../base/suggest.js";
import type { Annotation } from "../../../ir/types.js";
import { spell, type Token } from "../../preprocess/token.js";
import type * as ast from "./ast.js";
import { parseControl } from "./parse-controls.js";
import { numberIn } from "./parse-expressions.js";
import * as headers from "./parse-headers.js";
import { parseExceptionHandler, parseParserFunction } from "./parse-parsers.js";
import { parseCounter, parseMeter, parseRegister } from "./parse-stateful.js";
import { parseAction, parseActionProfile, parseActionSelector, parseTable } from "./parse-tables.js";
import { Reader } from "./reader.js";

type Rule = (reader: Reader, program: ast.Program, pragmas: readonly Annotation[]) => void;

function declaring<K extends ast.Kind>(
  kind: K,
  parse: (reader: Reader, head: ast.Declaration) => ast.Kinds[K],
): Rule {
  return (reader, program, pragmas) => {
    program.declarations[kind].push(parse(reader, { name: reader.name(), pragmas }));
  };
}

function skipBraces(reader: Reader): void {
  reader.nested(() => reader.braced(() => (reader.at("{") ? skipBraces(reader) : reader.take())));
}

/** Only the name is kept, because using an extension is refused. */
function parseExtension(reader: Reader, head: ast.Declaration): ast.Declaration {
  const name = reader.token.kind === "word" ? reader.name() : head.name;
  if (reader.accept("(")) reader.list(")", () => reader.name());
  if (reader.at("{")) skipBraces(reader);
  else reader.expect(";");
  return { ...head, name };
}

function rulesByKeyword(): ReadonlyMap<string, Rule> {
  const extensions = ["primitive_action", "extern_type", "extern", "blackbox_type", "blackbox"];
  const fieldList = declaring("field list", headers.parseFieldList);
  return new Map<string, Rule>([
    ["header_type", declaring("header type", headers.parseHeaderType)],
    ["header", declaring("header", headers.parseHeader)],
    ["metadata", declaring("metadata", headers.parseMetadata)],
    [
      "field_list",
      (reader, program, pragmas) => {
        const isForward = reader.peek(1).text === ";";
        if (isForward) reader.ended(reader.name());
        else fieldList(reader, program, pragmas);
      },
    ],
    ["field_list_calculation", declaring("field list calculation", headers.parseCalculation)],
    [
      "calculated_field",
      (reader, program) => program.calculatedFields.push(headers.parseCalculatedField(reader)),
    ],
    ["parser_value_set", declaring("value set", (reader, head) => reader.ended(head))],
    ["parser", declaring("parser function", parseParserFunction)],
    ["parser_exception", declaring("parser exception", parseExceptionHandler)],
    ["counter", declaring("counter", parseCounter)],
    ["meter", declaring("meter", parseMeter)],
    ["register", declaring("register", parseRegister)],
    ["action", declaring("action", parseAction)],
    ["action_profile", declaring("action profile", parseActionProfile)],
    ["action_selector", declaring("action selector", parseActionSelector)],
    ["table", declaring("table", parseTable)],
    ["control", declaring("control", parseControl)],
    ...extensions.map((keyword) => [keyword, declaring("extension", parseExtension)] as const),
  ]);
}

/** A pragma is the rest of its line: a name, and words or numbers. */
function parsePragma(reader: Reader): Annotation {
  const start = reader.take();
  reader.expect("pragma");
  const tokens: Token[] = [];
  while (!reader.token.startsLine && reader.token.kind !== "end") tokens.push(reader.take());
  const [name = "pragma", ...operands] = spell(tokens).match(/"[^"]*"|[^\s,]+/g) ?? [];
  const values = operands.map((operand) => numberIn(operand)?.value ?? operand.replace(/^"(.*)"$/, "$1"));
  const text = values.map((value) => (typeof value === "string" ? `"${value}"` : value)).join(", ");
  return { name, text, values, span: reader.spanFrom(start) };
}

function noDeclarations(): ast.Program["declarations"] {
  return {
    "header type": [],
    header: [],
    metadata: [],
    "field list": [],
    "field list calculation": [],
    "value set": [],
    "parser function": [],
    "parser exception": [],
    counter: [],
    meter: [],
    register: [],
    action: [],
    "action profile": [],
    "action selector": [],
    table: [],
    control: [],
    extension: [],
  };
}

/** Throws an InputError at the first error of syntax. */
export function parseProgram(tokens: readonly Token[]): ast.Program {
  const reader: Reader = new Reader(tokens);
  const rules = rulesByKeyword();
  const program: ast.Program = {
    declarations: noDeclarations(),
    calculatedFields: [],
    pragmas: [],
    warnings: reader.warnings,
    span: reader.token,
  };
  let pending: Annotation[] = [];
  while (reader.token.kind !== "end") {
    if (reader.at("@")) {
      const pragma = parsePragma(reader);
      pending.push(pragma);
      program.pragmas.push(pragma);
      continue;
    }
    const { text } = reader.token;
    const rule = rules.get(text) ?? reader.fail("a declaration of P4-14", didYouMean(text, rules.keys()));
    reader.take();
    rule(reader, program, pending);
    pending = [];
  }
  return program;
}
