import { printDuration } from "./duration.js";
import type { ActionSyntax, Binding, Statement, Word } from "./syntax.js";

function quoteUnless(plain: RegExp, { text }: Word): string {
  return plain.test(text) ? text : `"${text}"`;
}

function printName(name: Word): string {
  // p4c reserves these two words.
  return quoteUnless(/^(?!(?:bytes|packets)$)[a-z_$][\w$.]*$/i, name);
}

function printBinding({ name, value }: Binding): string {
  return `${printName(name)}:${value.text}`;
}

function printAction({ name, args }: ActionSyntax): string {
  return `${printName(name)}(${args.map(printBinding).join(", ")})`;
}

/** Groups of four bytes. */
function printDigits(digits: string): string[] {
  return digits.match(/.{1,8}/g) ?? [];
}

function wordsOf(statement: Statement): (string | undefined)[] {
  switch (statement.kind) {
    case "packet":
      return ["packet", statement.port.text, ...printDigits(statement.digits)];
    case "expect": {
      const { digits, exact } = statement.pattern;
      return ["expect", statement.port.text, ...printDigits(digits), exact ? "$" : undefined];
    }
    case "packetCapture":
    case "expectCapture": {
      const keyword = statement.kind === "packetCapture" ? "packet" : "expect";
      return [keyword, statement.port.text, quoteUnless(/^[^\s#]+\.pcap(?:ng)?$/, statement.path)];
    }
    case "add": {
      const { table, priority, keys, action, label } = statement;
      const labelling = label === undefined ? undefined : `= ${label}`;
      return [
        "add",
        printName(table),
        priority?.text,
        ...keys.map(printBinding),
        printAction(action),
        labelling,
      ];
    }
    case "setDefault":
      return ["setdefault", printName(statement.table), printAction(statement.action)];
    case "checkCounter": {
      const { counter, cell, condition } = statement;
      const target = `${printName(counter)}(${cell.text})`;
      return ["check_counter", target, condition?.unit, condition?.comparison, condition?.value.text];
    }
    case "wait":
      return ["wait"];
    case "noPacket":
      return ["no_packet"];
    case "removeAll":
      return ["remove", "all"];
    case "advance":
      return ["advance", printDuration(statement.microseconds)];
    case "expectTrace":
      return ["expect_trace", quoteUnless(/^[^\s#]+$/, statement.path)];
    case "include":
    case "program":
      return [statement.kind, quoteUnless(/^[^\s#]+$/, statement.path)];
    case "command":
      return [statement.text];
  }
}

/** STF text that parses to the same statements. */
export function printStatements(statements: readonly Statement[]): string {
  const lines = statements.map((statement) => wordsOf(statement).filter((word) => word !== undefined));
  return lines.map((words) => `${words.join(" ")}\n`).join("");
}
