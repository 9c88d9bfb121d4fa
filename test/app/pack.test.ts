import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { Header, type HeaderData } from "tar";
import { describe, expect, test } from "vitest";
import { convertPackage } from "../../src/app/package/pack.js";
import { folderWith } from "../cli/command.js";

/** An archive of empty files and links. */
function archiveOf(entries: readonly HeaderData[]): Buffer {
  const blocks = entries.map((entry) => {
    const block = Buffer.alloc(512);
    new Header({ type: "File", size: 0, mode: 0o644, ...entry }).encode(block);
    return block;
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

function placeWith(files: Record<string, string | Buffer>): string {
  return path.join(folderWith(files), "a.p4app");
}

describe.skipIf(process.platform === "win32")("pack and unpack", () => {
  test("bring back every file, link and permission", () => {
    const zeros = Buffer.alloc(4 << 20);
    const place = placeWith({ "a.p4app/.hidden": "h", "a.p4app/@in/é.pcap": zeros });
    const inside = (name: string) => path.join(place, name);
    fs.mkdirSync(inside("empty"));
    fs.chmodSync(inside(".hidden"), 0o700);
    fs.symlinkSync("../.hidden", inside("@in/soft"));
    fs.linkSync(inside(".hidden"), inside("hard"));

    expect([convertPackage("pack", `${place}/`), convertPackage("pack", place)]).toEqual([true, false]);
    expect(fs.readFileSync(place).subarray(0, 2)).toEqual(Buffer.of(0x1f, 0x8b));
    expect([convertPackage("unpack", place), convertPackage("unpack", place)]).toEqual([true, false]);

    expect(fs.readdirSync(path.dirname(place))).toEqual(["a.p4app"]);
    expect(fs.readdirSync(place)).toEqual([".hidden", "@in", "empty", "hard"]);
    expect(fs.readFileSync(inside("@in/é.pcap")).equals(zeros)).toBe(true);
    expect(fs.readlinkSync(inside("@in/soft"))).toBe("../.hidden");
    expect(fs.statSync(inside("hard")).mode & 0o777).toBe(0o700);
  });

  test("leave a folder that could not be unpacked again", () => {
    const place = placeWith({ "a.p4app/file": "x", "shared.p4": "" });
    fs.symlinkSync("../shared.p4", path.join(place, "link"));
    expect(() => convertPackage("pack", place)).toThrow("'link' is a link to '../shared.p4', outside");
    expect(fs.readdirSync(place)).toEqual(["file", "link"]);
    expect(fs.readdirSync(path.dirname(place))).toEqual(["a.p4app", "shared.p4"]);
  });

  test.runIf(process.platform === "linux")("name a file whose name cannot be packed", () => {
    const place = placeWith({ "a.p4app/file": "x" });
    fs.writeFileSync(Buffer.concat([Buffer.from(`${place}/caf`), Buffer.of(0xe9)]), "y");
    expect(() => convertPackage("pack", place)).toThrow(/the name 'caf.' is not UTF-8/);
    expect(fs.readdirSync(place)).toHaveLength(2);
  });

  test("take up a package that a killed run left between its renames", () => {
    const place = placeWith({ "a.p4app.swap/old/file": "x", "a.p4app.swap/new": "" });
    expect(convertPackage("unpack", place)).toBe(false);
    expect(fs.readFileSync(path.join(place, "file"), "utf8")).toBe("x");
  });

  test("remove no swap folder that may be another's", () => {
    const place = placeWith({ "a.p4app/file": "x", "a.p4app.swap/mine": "y" });
    expect(() => convertPackage("pack", place)).toThrow("'a.p4app.swap' lies beside it");
    expect(fs.readdirSync(`${place}.swap`)).toEqual(["mine"]);
  });

  const link = (type: "Link" | "SymbolicLink", name: string, linkpath: string) => ({
    type,
    path: name,
    linkpath,
  });
  test.each<[string, Buffer]>([
    ["lies outside", archiveOf([{ path: "../../escaped" }])],
    ["lies outside", archiveOf([link("Link", "hard", "../../victim")])],
    ["outside the package", archiveOf([link("SymbolicLink", "up", "../.."), { path: "up/escaped" }])],
    [
      "which is no folder",
      archiveOf([link("SymbolicLink", "here", "."), link("SymbolicLink", "here/up", "..")]),
    ],
    [
      "'out' is a link",
      archiveOf([link("SymbolicLink", "out", "in/top/.."), link("SymbolicLink", "in/top", "..")]),
    ],
    ["'holes' is stored as a sparse", archiveOf([{ path: "file" }, { path: "holes", type: "SparseFile" }])],
    ["stored as a sparse", archiveOf([{ path: "./GNUSparseFile.0/holes" }])],
    ["more data follows", Buffer.concat([archiveOf([{ path: "one" }]), archiveOf([{ path: "other" }])])],
    ["no file of the package", archiveOf([link("SymbolicLink", "soft", "x"), link("Link", "hard", "soft")])],
    ["holds 'file' twice", archiveOf([{ path: "file" }, { path: "./file" }])],
    ["neither a file", archiveOf([{ path: "pipe", type: "FIFO" }])],
    ["damaged", archiveOf([{ path: "cut", size: 4096 }])],
    ["damaged", archiveOf([{ path: "file" }]).subarray(0, -12)],
    ["no tar archive", Buffer.from("text")],
    ["no tar archive", Buffer.alloc(0)],
  ])("refuse an archive, and change nothing: %s", (message, archive) => {
    const place = placeWith({ "a.p4app": archive, victim: "" });
    expect(() => convertPackage("unpack", place)).toThrow(message);
    expect(fs.readFileSync(place)).toEqual(archive);
    expect(fs.readdirSync(path.dirname(place))).toEqual(["a.p4app", "victim"]);
  });

  test("refuse an absolute path", () => {
    const outside = path.join(folderWith({}), "x");
    const place = placeWith({ "a.p4app": archiveOf([{ path: outside }]) });
    expect(() => convertPackage("unpack", place)).toThrow("lies outside");
    expect(fs.existsSync(outside)).toBe(false);
  });

  test("make no file set-user-ID", () => {
    const place = placeWith({ "a.p4app": archiveOf([{ path: "tool", mode: 0o4755 }]) });
    convertPackage("unpack", place);
    expect(fs.statSync(path.join(place, "tool")).mode & 0o7700).toBe(0o700);
  });
});
