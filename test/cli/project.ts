import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { toHex } from "../../src/base/bits.js";
import { readCapture } from "../../src/capture/read-capture.js";
import { folderWith, PROGRAM, stf, type Files } from "./command.js";

/** A temporary folder with `PROGRAM` as t.p4. */
export function project(files: Files = {}) {
  return projectIn(folderWith({ "t.p4": PROGRAM, ...files }));
}

/** Runs commands in a folder, and reads and changes its files. */
export function projectIn(folder: string) {
  const at = (name: string) => path.join(folder, name);
  return {
    folder,
    stf: (...args: string[]) => stf(folder, ...args),
    run: (...flags: string[]) => stf(folder, "run", ...flags),
    has: (name: string) => existsSync(at(name)),
    names: () => readdirSync(folder).sort(),
    read: (name: string) => readFileSync(at(name), "utf8"),
    bytes: (name: string) => readFileSync(at(name)),
    write: (name: string, content: string | Buffer) => writeFileSync(at(name), content),
    packets(name: string): string[] {
      const packets = readCapture(at(name));
      return Array.from({ length: packets.count }, (_, index) => toHex(packets.at(index)));
    },
  };
}
