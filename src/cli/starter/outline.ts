import { needsPriority } from "../../ir/match.js";
import type { Table, TableKey } from "../../ir/program.js";
import type { Schema } from "../../ir/resources.js";
import { printable } from "../../report/printable.js";

const SAMPLE_VALUES = { exact: "0", lpm: "0/0", ternary: "0&&&0", optional: "0", range: "0..0" } as const;

function quoted(name: string): string {
  return printable(/^[A-Za-z_][\w$.]*$/.test(name) ? name : `"${name}"`);
}

function sampleKey({ name, matchKind }: TableKey): string {
  return `${quoted(name)}:${SAMPLE_VALUES[matchKind]}`;
}

/** A statement for each action of a table, to be filled in. */
function sampleStatements(table: Table): string[] {
  const isKeyless = table.keys.length === 0;
  if (isKeyless ? table.defaultIsConst : table.entriesAreConst) return [];
  const priority = needsPriority(table.keys) ? ["1"] : [];
  const head = [
    isKeyless ? "setdefault" : "add",
    quoted(table.name),
    ...priority,
    ...table.keys.map(sampleKey),
  ];
  const usable = table.actions.filter(({ scope }) => scope !== (isKeyless ? "tableOnly" : "defaultOnly"));
  return usable.map(({ action }) => {
    const args = action.data.map(({ name }) => `${quoted(name)}:0`);
    return `# ${head.join(" ")} ${quoted(action.name)}(${args.join(", ")})`;
  });
}

/** A test that sends one packet, below comments that show how to fill each table. */
export function outlineTest(programFile: string, { program, resources }: Schema): string {
  const indirect = new Set(resources.profiles.flatMap(({ tables }) => tables));
  const samples = program.tables.filter((table) => !indirect.has(table)).map(sampleStatements);
  const paragraphs = [
    [`program ${quoted(programFile)}`],
    ...samples.filter((lines) => lines.length > 0),
    ['test "a first packet" {', "  packet 1 Ethernet() IPv4(dst: 10.0.1.1) UDP()", "}"],
  ];
  return `${paragraphs.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}
