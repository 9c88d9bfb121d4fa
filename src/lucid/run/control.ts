import { Refusal } from "../../base/diagnostics.js";
import { impossible, present } from "../../base/invariant.js";
import type { Command } from "../spec/commands.js";
import { decodeFlat } from "../spec/decode.js";
import { compoundOf } from "../values.js";
import { ArrayStage, TableStage, type Stage } from "./stages.js";

const MOST_CELLS = 2n ** 20n;

/** Where Lucid's JSON printer breaks lines. */
const LINE_WIDTH = 77;

function printList(items: readonly (string | bigint)[]): string {
  return items.length === 0 ? "[]" : `[ ${items.join(", ")} ]`;
}

/** On one line if that fits, or else with a member on each line, and likewise for a member that is a list. */
function printReply(members: Readonly<Record<string, string | bigint | readonly string[]>>): string {
  const printed = Object.entries(members).map(([key, value]) => {
    const flat = `"${key}": ${typeof value === "object" ? printList(value) : value}`;
    if (typeof value !== "object" || `  ${flat}`.length <= LINE_WIDTH) return flat;
    return `"${key}": [\n    ${value.join(",\n    ")}\n  ]`;
  });
  const oneLine = `{ ${printed.join(", ")} }`;
  return oneLine.length <= LINE_WIDTH ? oneLine : `{\n  ${printed.join(",\n  ")}\n}`;
}

function install(table: TableStage, command: Command & { name: "Table.install" }): void {
  const written = command.action.text();
  const { actions } = table.plan;
  const action = actions.find(({ routine }) => routine.name === written.split(".").at(-1));
  if (action === undefined) {
    const names = actions.map(({ routine }) => routine.name).join(", ");
    return command.action.fail(`the table has no action '${written}'`, `it has ${names}`);
  }
  const { parameters, dataCount } = action.routine;
  const types = parameters.slice(0, dataCount).map(({ type }) => type);
  const values = decodeFlat(command.data, types);
  table.install(command.key, command.mask, {
    action,
    data: dataCount === 1 ? present(values[0]) : compoundOf(values),
  });
}

function indexesOf(array: ArrayStage, start: bigint, end: bigint): bigint[] {
  array.check(start);
  array.check(end - 1n);
  if (end - start > MOST_CELLS) throw new Refusal(`one command can reach at most ${MOST_CELLS} cells`);
  return Array.from({ length: Number(end - start) }, (_, offset) => start + BigInt(offset));
}

/** Gives the reply of a command that reads. */
export function runCommand(command: Command, stages: readonly Stage[]): string | undefined {
  const stage = stages[command.stage];
  if (command.name === "Table.install") {
    install(stage instanceof TableStage ? stage : impossible("a table is an array"), command);
    return undefined;
  }
  if (!(stage instanceof ArrayStage)) return impossible("an array is a table");
  const { start, end } = command;
  const indexes = indexesOf(stage, start, end);
  if (command.name === "Array.set") {
    for (const index of indexes) stage.set(index, command.cell);
    return undefined;
  }
  const array = JSON.stringify(command.array);
  const cells = indexes.map((index) => printList(stage.get(index)));
  if (command.name === "Array.get") return printReply({ array, index: start, value: present(cells[0]) });
  return printReply({ array, start, end, values: cells });
}
