import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { refuse } from "../../base/diagnostics.js";
import { causeOfFileError, readBytes } from "../../base/files.js";
import { writeFile } from "../../base/write-file.js";

const STAMP = /^(?:#|\/\/) Written by stf generate \(stamp 1:(\w+)\).*\n/;
const NOTE = "The next run replaces this file, unless it has been edited.";

/**
 * The files of one suite, in a folder that may hold others. A file is ours only if its first line has the digest
 * of the suite's identity and of all the other lines.
 */
export class SuiteFolder {
  /** The names of the files of an earlier run, which nobody has edited. */
  private readonly replaceable: Set<string>;
  /** In lower case, as some file systems make no difference. */
  private readonly taken: Set<string>;

  constructor(
    private readonly folder: string,
    private readonly stem: string,
    private readonly identity: string,
  ) {
    const entries = this.entries();
    const ours = entries.filter((entry) => entry.isFile() && this.isOurs(entry.name));
    this.replaceable = new Set(ours.map(({ name }) => name));
    this.taken = new Set(entries.filter((one) => !ours.includes(one)).map(({ name }) => name.toLowerCase()));
  }

  /** Whether a file that is not ours has this ending. */
  holdsOther(extension: string): boolean {
    return [...this.taken].some((name) => name.endsWith(extension));
  }

  /** Writes a file under the first free name that has this suffix, and gives its path. */
  add(suffix: string, extension: ".stf" | ".p4", lines: readonly string[]): string {
    let name = `${this.stem}${suffix}${extension}`;
    for (let count = 2; this.taken.has(name.toLowerCase()); count++)
      name = `${this.stem}${suffix}-${count}${extension}`;
    const body = `${lines.join("\n")}\n`;
    const stamp = `Written by stf generate (stamp 1:${this.digestOf(body)}). ${NOTE}`;
    const file = path.join(this.folder, name);
    writeFile(file, `${extension === ".p4" ? "//" : "#"} ${stamp}\n${body}`);
    this.taken.add(name.toLowerCase());
    this.replaceable.delete(name);
    return file;
  }

  /** Removes the files of an earlier run that this one has not replaced. */
  removeStale(): void {
    for (const name of this.replaceable) fs.rmSync(path.join(this.folder, name), { force: true });
  }

  private entries(): fs.Dirent[] {
    try {
      fs.mkdirSync(this.folder, { recursive: true });
      fs.accessSync(this.folder, fs.constants.W_OK);
      return fs.readdirSync(this.folder, { withFileTypes: true });
    } catch (error) {
      const isFile = fs.existsSync(this.folder) && !fs.statSync(this.folder).isDirectory();
      const cause = isFile ? "it is a file" : causeOfFileError(error);
      return refuse(undefined, `cannot write to the folder '${this.folder}': ${cause}`);
    }
  }

  /** A copy under another name is the user's. */
  private isOurs(name: string): boolean {
    const isNamedSo =
      name.startsWith(this.stem) && /^(?:-\d+)*\.(?:stf|p4)$/.test(name.slice(this.stem.length));
    if (!isNamedSo) return false;
    const text = readBytes(path.join(this.folder, name)).toString().replaceAll("\r\n", "\n");
    const [stamp, digest] = STAMP.exec(text) ?? [];
    return stamp?.endsWith(`). ${NOTE}\n`) === true && digest === this.digestOf(text.slice(stamp.length));
  }

  private digestOf(body: string): string {
    return createHash("sha256").update(`${this.identity}\n${body}`).digest("hex").slice(0, 12);
  }
}
