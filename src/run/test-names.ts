import { readScript } from "../script/read-script.js";
import type { Script } from "../script/syntax.js";
import { isLucid } from "./discover.js";

/** The names of a file's tests. A file with no named tests is one test without a name.  */
export function testNamesIn({ statements }: Script): (string | undefined)[] {
  const names = statements.filter((one) => one.kind === "test").map(({ name }) => name.text);
  return names.length > 0 ? names : [undefined];
}

/** Whether `--grep` takes a test: by its name, or if it has none, by its file's path. */
export function isChosen(file: string, name: string | undefined, grep: RegExp | undefined): boolean {
  return grep === undefined || grep.test(name ?? file);
}

/** The names of the tests of a file that `--grep` takes. Throws an `InputError`. */
export function chosenNamesOf(file: string, grep: RegExp | undefined): (string | undefined)[] {
  const names = isLucid(file) ? [undefined] : testNamesIn(readScript(file));
  return names.filter((name) => isChosen(file, name, grep));
}
