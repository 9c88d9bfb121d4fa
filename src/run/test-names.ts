import type { Script } from "../script/read-script.js";

/** The names of a file's tests. A file with no named tests is one test without a name.  */
export function testNamesIn({ statements }: Script): (string | undefined)[] {
  const names = statements.flatMap((one) => (one.kind === "test" ? [one.name.text] : []));
  return names.length > 0 ? names : [undefined];
}

/** Whether `--grep` takes a test: by its name, or if it has none, by its file's path. */
export function isChosen(file: string, name: string | undefined, grep: RegExp | undefined): boolean {
  return grep === undefined || grep.test(name ?? file);
}
