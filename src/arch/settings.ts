import { refuse } from "../base/diagnostics.js";
import { present } from "../base/invariant.js";
import type { Expression } from "../ir/expressions.js";
import type { ExternInstance, Named, Program, Table } from "../ir/program.js";
import { widthOf } from "../ir/types.js";

// Reads the compile-time values with which a program sets up its externs.

export function constantOf(expression: Expression, what: string): bigint {
  return expression.kind === "constant"
    ? expression.value
    : refuse(expression.span, `${what} must be a constant`);
}

/** A constant of any type as one unsigned number: its fields in a row, the first one highest. */
export function patternOf(expression: Expression, what: string): bigint {
  if (expression.kind === "default") return 0n;
  if (expression.kind !== "aggregate")
    return BigInt.asUintN(widthOf(expression.type), constantOf(expression, what));
  return expression.values.reduce(
    (row, part) => (row << BigInt(widthOf(part.type))) | patternOf(part, what),
    0n,
  );
}

/** The name of an enum's member. */
export function memberOf(expression: Expression, what: string): string {
  if (expression.kind === "string") return expression.value;
  const members = expression.type.kind === "enum" ? expression.type.members : [];
  return (
    members[Number(constantOf(expression, what))] ??
    refuse(expression.span, `${what} must be a member of an enum`)
  );
}

export function settingOf(instance: ExternInstance, name: string): Expression {
  const setting = instance.settings.get(name);
  if (setting?.kind === "value") return setting.value;
  return refuse(instance.span, `'${instance.typeName}' needs a value for '${name}'`);
}

export function numberSetting(instance: ExternInstance, name: string): number {
  return Number(constantOf(settingOf(instance, name), `'${name}'`));
}

export function memberSetting(instance: ExternInstance, name: string): string {
  return memberOf(settingOf(instance, name), `'${name}'`);
}

/** The instances that a table's property names, which must be of one of the given extern types. */
export function instancesOf(
  table: Table,
  property: string,
  typeNames: readonly string[],
): readonly ExternInstance[] {
  const setting = table.properties.get(property);
  if (setting === undefined) return [];
  if (
    setting.kind === "instances" &&
    setting.instances.every(({ typeName }) => typeNames.includes(typeName))
  ) {
    return setting.instances;
  }
  return refuse(table.span, `'${property}' of table '${table.name}' must be a ${typeNames.join(" or ")}`);
}

export function tablesUsing(program: Program, instance: ExternInstance): Table[] {
  return program.tables.filter((table) =>
    [...table.properties.values()].some(
      (setting) => setting.kind === "instances" && setting.instances.includes(instance),
    ),
  );
}

/** The table to which a direct counter or meter belongs, if any. */
export function ownerOf(program: Program, instance: ExternInstance): Table | undefined {
  const tables = tablesUsing(program, instance);
  if (tables.length > 1) {
    const names = `'${present(tables[0]).name}' and '${present(tables[1]).name}'`;
    refuse(instance.span, `'${instance.name}' can belong to only one table, but ${names} both name it`);
  }
  return tables[0];
}

export function namedLike({ name, annotations, span }: Named): Named {
  return { name, annotations, span };
}
