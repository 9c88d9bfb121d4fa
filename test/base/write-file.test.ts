import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { writeFile } from "../../src/base/write-file.js";
import { folderWith } from "../cli/command.js";

test("makes the folder, and writes chunks in order", () => {
  const file = path.join(folderWith({}), "a/b/c.txt");
  writeFile(file, ["one ", Buffer.from("two")]);
  expect(fs.readFileSync(file, "utf8")).toBe("one two");
});

test("a write that breaks off leaves the old file and nothing else", () => {
  const folder = folderWith({ "a.txt": "old" });
  function* chunks() {
    yield "new";
    throw new Error("broke off");
  }
  expect(() => writeFile(path.join(folder, "a.txt"), chunks())).toThrow("broke off");
  expect(fs.readdirSync(folder)).toEqual(["a.txt"]);
  expect(fs.readFileSync(path.join(folder, "a.txt"), "utf8")).toBe("old");
});

test("keeps permissions and symbolic links", () => {
  const folder = folderWith({ "a.txt": "old" });
  const [file, link] = [path.join(folder, "a.txt"), path.join(folder, "link")];
  fs.chmodSync(file, 0o640);
  fs.symlinkSync("a.txt", link);
  writeFile(link, "new");
  expect(fs.lstatSync(link).isSymbolicLink()).toBe(true);
  expect(fs.statSync(file).mode & 0o777).toBe(0o640);
  expect(fs.readFileSync(file, "utf8")).toBe("new");
});

test("names the cause of a failure", () => {
  expect(() => writeFile(folderWith({}), "new")).toThrow("it is a folder");
});
