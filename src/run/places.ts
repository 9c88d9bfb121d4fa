import path from "node:path";
import type { Location } from "../base/source.js";

/** "line 4" in the test itself, and otherwise a path from the test's folder. */
export function placeFrom(test: string, { file, line }: Location): string {
  if (path.resolve(file) === path.resolve(test)) return `line ${line}`;
  return `${pathFrom(test, file)}:${line}`;
}

/** A file as seen from the test's folder, unless that is the longer way to say it. */
export function pathFrom(test: string, file: string): string {
  const relative = path.relative(path.dirname(test), file);
  return relative.length < file.length ? relative : file;
}
