// Valid P4 that none of our switches can give a meaning.
import { refuse } from "../base/diagnostics.js";
import type { ExternInstance, Program, Table } from "../ir/program.js";

/** Only a switch would call the body of an abstract method, so running without it would skip it silently. */
function refuseMethodBody({ typeName, methodBodyAt }: ExternInstance, architecture: string): void {
  if (!methodBodyAt) return;
  refuse(
    methodBodyAt,
    `${architecture} never calls the abstract methods of '${typeName}', so this body cannot run`,
  );
}

function refuseSecondPrefix({ name, keys }: Table, architecture: string): void {
  const [, second] = keys.filter(({ matchKind }) => matchKind === "lpm");
  if (!second) return;
  const message = `the table '${name}' has a second key of kind 'lpm', and ${architecture} allows one`;
  refuse(second.span, message, "make this key 'ternary'");
}

function refuseInvalidHeader({ defaultAction, entries }: Table, architecture: string): void {
  const at = [defaultAction, ...entries].find((call) => call?.invalidHeaderAt)?.invalidHeaderAt;
  if (at) refuse(at, `a table of ${architecture} cannot give its action an invalid header`);
}

export function refuseUnrunnable(program: Program, architecture: string): void {
  for (const instance of program.externs) refuseMethodBody(instance, architecture);
  for (const table of program.tables) {
    refuseSecondPrefix(table, architecture);
    refuseInvalidHeader(table, architecture);
  }
}
