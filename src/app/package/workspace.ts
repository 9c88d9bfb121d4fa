import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { Refusal } from "../../base/diagnostics.js";
import { attempt } from "./file-errors.js";
import { removeTree } from "./remove-tree.js";

/** Where a package's files lie during a run: in its own folder, or in a temporary copy. */
export class Workspace {
  folder: string;
  private readonly given: string;
  private temporary: string | undefined;

  constructor(given: string) {
    this.folder = this.given = path.join(given, ".");
  }

  /** Commands may write, so with `copy` they get a copy, as under p4app. A packed package always is one. */
  async open(copy: boolean): Promise<void> {
    const { given } = this;
    const found = attempt("read", given, () => fs.statSync(given));
    if (found.isDirectory() && !copy) return;
    const archives = found.isDirectory() ? undefined : await import("./archive.js");
    attempt("read", given, () => {
      if (!found.isDirectory() && !found.isFile()) throw new Refusal("it is neither a folder nor a file");
      this.folder = this.scratch("package");
      if (archives !== undefined) return archives.extractArchive(given, this.folder);
      fs.cpSync(fs.realpathSync(given), this.folder, { recursive: true, verbatimSymlinks: false });
    });
  }

  /** A path that a manifest names. */
  resolve(written: string): string {
    return path.isAbsolute(written) ? written : path.join(this.folder, written);
  }

  /** A path of our own, which is gone after `close`. */
  scratch(name: string): string {
    this.temporary ??= fs.mkdtempSync(path.join(fs.realpathSync(tmpdir()), "stf-app-"));
    return path.join(this.temporary, name);
  }

  /** Plain data in which the paths into the copy read as paths into the package. */
  shown<Data>(data: Data): Data {
    if (this.folder === this.given) return data;
    const rename = (_: string, value: unknown) =>
      typeof value === "string" ? value.replaceAll(this.folder, () => this.given) : value;
    return JSON.parse(JSON.stringify(data), rename) as Data;
  }

  close(): void {
    if (this.temporary !== undefined) removeTree(this.temporary);
  }
}
