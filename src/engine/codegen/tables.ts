import { refuse } from "../../base/diagnostics.js";
import { present } from "../../base/invariant.js";
import type { Expression } from "../../ir/expressions.js";
import type { Action, Table, TableAction, TableKey } from "../../ir/program.js";
import { bits, widthOf } from "../../ir/types.js";
import { callProcedure } from "./calls.js";
import { evaluateAll } from "./expressions.js";
import { watchLookup } from "./feedback.js";
import { evaluateList, serialize, unpack } from "./field-lists.js";
import type { Generator } from "./generator.js";
import { asValue, locate } from "./locations.js";
import { cover } from "./observe.js";
import { holdValue, isValid, store } from "./places.js";
import { asBigint, literal, unsigned, type Value } from "./values.js";
import { wordsOf } from "./wire.js";

/** Tests on what a table did. */
export interface TableOutcome {
  readonly hit: string;
  /** One test for each time that the table lists the action. */
  readonly ran: (action: Action) => string[];
}

function hasIndex(place: Expression): boolean {
  return place.kind === "field" ? hasIndex(place.base) : place.kind !== "variable";
}

/**
 * The header of a key that BMv2 matches where it lies. p4c first copies any key that is more than a field with a
 * mask, or that lies in a stack.
 */
function headerOfKey({ value, mask, isInPlace }: TableKey): Expression | undefined {
  let field = value;
  if (mask !== undefined && field.kind === "binary") {
    field = field.left.kind === "constant" ? field.right : field.left;
  }
  if (isInPlace && field.kind === "cast") field = field.operand;
  if (field.kind !== "field" || field.base.type.kind !== "header") return undefined;
  return isInPlace || !hasIndex(field.base) ? field.base : undefined;
}

/** As in BMv2, a field of an invalid header is matched as 0, whatever it holds. */
function matchedValue(gen: Generator, key: TableKey, value: Value): Value {
  const header = headerOfKey(key);
  if (header === undefined) return holdValue(gen, value);
  const { code, type } = value;
  return holdValue(gen, {
    code: `(${isValid(locate(gen, header)).code} ? ${code} : ${literal(0n, type).code})`,
    type,
  });
}

function fillKey(gen: Generator, table: Table): Value[] {
  for (const { foreignMatchKind, span } of table.keys) {
    if (foreignMatchKind !== undefined) refuse(span, `the switch cannot match by '${foreignMatchKind}'`);
  }
  const expressions = table.keys.map((key) => key.value);
  const values = evaluateAll(gen, expressions, table.span).map((operand, index) =>
    matchedValue(gen, present(table.keys[index]), asValue(operand)),
  );
  const key = gen.link(({ state }) => state.table(table.name).key);
  const words = values.flatMap((value) => wordsOf(gen, value));
  words.forEach((word, index) => gen.code.line(`${key}[${index}] = ${word.code};`));
  return values;
}

function hasProfile(gen: Generator, table: Table): boolean {
  return gen.schema.resources.profiles.some((profile) => profile.tables.includes(table));
}

function chooseAction(gen: Generator, table: Table, state: string, entry: string): string {
  if (!hasProfile(gen, table))
    return gen.code.temporary(`${entry} === undefined ? ${state}.defaultAction : ${entry}.action`);
  const input = serialize(gen, evaluateList(gen, table.selectorKeys, table.span));
  return gen.code.temporary(`${state}.resolve(${entry}, ${input}.bytes, ${input}.byteLength)`);
}

function runAction(gen: Generator, { action, args }: TableAction, bound: string): void {
  action.data.forEach(({ variable }, index) => {
    const pattern = { code: `${bound}.args[${index}]`, type: bits(widthOf(variable.type)) };
    store(gen, gen.placeOf(variable), unpack(gen, pattern, variable.type, variable.span));
  });
  callProcedure(gen, action, args, action.span);
}

/** Names in generated code. */
interface Found {
  /** Holds undefined on a miss. It is the entry wherever anything observes the lookup. */
  readonly hit: string;
  readonly bound: string;
}

function lookUp(gen: Generator, table: Table, keys: readonly Value[]): Found {
  const { trace, coverage, feedback } = gen.options;
  const state = gen.link((machine) => machine.state.table(table.name));
  const hit = gen.code.name("hit");
  const afterLookup = gen.code.capture(() => gen.externs.afterLookup?.(gen, table, hit)).lines;
  const needsEntry = trace || coverage || feedback || afterLookup.length > 0 || hasProfile(gen, table);
  if (!needsEntry) {
    gen.code.line(`const ${hit} = ${state}.lookupAction();`);
    return { hit, bound: gen.code.temporary(`${hit} ?? ${state}.defaultAction`) };
  }

  gen.code.line(`const ${hit} = ${state}.lookup();`);
  const bound = chooseAction(gen, table, state, hit);
  if (trace) {
    const patterns = keys.map((key) => asBigint(unsigned(key))).join(", ");
    gen.code.line(`tracer.table(${gen.share(table)}, ${state}, [${patterns}], ${hit}, ${bound});`);
  }
  if (coverage && !feedback) gen.code.line(`coverage.countEntry(${hit}?.origin);`);
  gen.code.append(afterLookup);
  return { hit, bound };
}

/** The function returns twice the index of the action (-1 for none), plus one on a hit. */
function writeTable(gen: Generator, table: Table): void {
  gen.scope.statement = table.span;
  const keys = fillKey(gen, table);
  const { hit, bound } = lookUp(gen, table, keys);
  const index = gen.code.temporary(`${bound} === undefined ? -1 : ${bound}.actionIndex`);
  watchLookup(gen, table, keys, { entry: hit, actionIndex: index });
  gen.code.block(`switch (${index})`, () => {
    table.actions.forEach((action, position) => {
      gen.code.block(`case ${position}:`, () => {
        cover(gen, "action", table.span, action.action.name);
        runAction(gen, action, bound);
      });
      gen.code.line("break;");
    });
  });
  gen.code.line(`return 2 * ${index} + (${hit} === undefined ? 0 : 1);`);
}

export function applyTable(gen: Generator, table: Table): TableOutcome {
  const defined = gen.define(table, () => writeTable(gen, table));
  const outcome = gen.code.temporary(`${defined.name}()`);
  gen.unwindAfter(defined);
  return {
    hit: `((${outcome} & 1) !== 0)`,
    ran: (wanted) =>
      table.actions.flatMap(({ action }, index) =>
        action === wanted ? [`${outcome} >> 1 === ${index}`] : [],
      ),
  };
}
