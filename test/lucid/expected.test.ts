import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { runLucidTest } from "../../src/run/lucid-test.js";
import { GO, programWith } from "./harness.js";

const EXAMPLES = path.join(import.meta.dirname, "../../stf/lucid");

const SOURCE = `action int give(int n)() { return n; }
  global Array.t<8> cells = Array.create(3);
  global Table.t<<int, int, (), int>> table = Table.create(4, [give], give, 0);
  event note(int a, int b) { generate Event.delay(this, 50000); }
  event go() {
    Array.set(cells, 1, 7);
    Table.install(table, 1, give, 2);
    printf("drew %d", Sys.random());
    generate note(1, 2);
    generate_port(3, note(3, 4));
  }`;

async function recorded(seed = 0) {
  const file = programWith({ "main.dpt": SOURCE, "main.json": GO });
  const golden = file.replace(/dpt$/, "expected");
  expect(await runLucidTest(file, { update: true, seed })).toMatchObject({
    status: "passed",
    written: [golden],
  });
  const text = readFileSync(golden, "utf8");
  const against = (changed: string, options = {}) => {
    writeFileSync(golden, changed);
    return runLucidTest(file, options);
  };
  const lineOf = (part: string) => text.split("\n").findIndex((line) => line.includes(part)) + 1;
  return { golden, text, against, lineOf };
}

describe("a Lucid test", () => {
  it.each(readdirSync(EXAMPLES).filter((name) => name.endsWith(".dpt")))("passes for %s", async (name) => {
    expect(await runLucidTest(path.join(EXAMPLES, name), {})).toMatchObject({
      status: "passed",
      diagnostics: [],
    });
  });

  it("takes the seed from the dpt: lines, and ignores the others and all spacing", async () => {
    const { text, against } = await recorded(41);
    const respaced = `dpt: typing\n${text.replace(/\n+ */g, "\n").replaceAll(" ", "  ")}`;
    expect((await against(respaced, { seed: 5 })).status).toBe("passed");
    expect((await against(text.replace("seed: 41", "seed: 42"))).status).toBe("failed");
  });

  it("names the argument or the cell that differs, at its line", async () => {
    const { golden, text, against, lineOf } = await recorded();
    expect((await against(text.replace("note(1,2)", "note(1,9)"))).failures).toMatchObject([
      {
        at: { file: golden, line: lineOf("t=600") },
        message: "event 2 differs",
        differences: [{ field: "argument 2", expected: "9", actual: "2" }],
      },
    ]);
    expect((await against(text.replace("7u8", "8u8"))).failures).toMatchObject([
      { at: { line: lineOf("7u8") }, differences: [{ field: "cells[1]", expected: "8u8", actual: "7u8" }] },
    ]);
    expect((await against(text.replace(/ *note\(3,4\).*\n/, ""))).failures).toMatchObject([
      { kind: "unexpected", message: "switch 0, Exits: a line is not expected" },
    ]);
  });

  it("does not pass if any line is dropped or doubled, or any word of it changed", async () => {
    const { text, against } = await recorded();
    const lines = text.split("\n");
    for (const [index, line] of lines.entries()) {
      if (line.trim() === "" || line.startsWith("dpt:")) continue;
      const changed = [...line.matchAll(/\w+|\S/g)].map(
        ({ index: at }) => `${line.slice(0, at)}1${line.slice(at)}`,
      );
      for (const spoiled of ["", `${line}\n${line}`, ...changed]) {
        expect((await against(lines.with(index, spoiled).join("\n"))).status, spoiled).not.toBe("passed");
      }
    }
    expect((await against("")).status).toBe("error");
  });

  it("rewrites only an expected output that differs", async () => {
    const { golden, text, against } = await recorded(3);
    expect((await against(`dpt: mine\n${text}`, { update: true })).written).toBeUndefined();
    expect((await against(text.replace("Exits", "Exeunt"), { update: true })).written).toEqual([golden]);
    expect(readFileSync(golden, "utf8")).toBe(text);
  });

  it.each([
    ["has no specification", { "main.dpt": SOURCE }, "error"],
    ["prints a dpt: line", { "main.dpt": 'event go() { printf("dpt: 1"); }', "main.json": GO }, "error"],
    ["stops", { "main.dpt": "event go();", "main.json": GO }, "failed"],
  ])("records nothing for a program that %s", async (_, files, status) => {
    const file = programWith(files);
    expect((await runLucidTest(file, { update: true })).status).toBe(status);
    expect(readdirSync(path.dirname(file))).not.toContain("main.expected");
  });

  it("tells which files it depends on", async () => {
    const inputs = new Set<string>();
    await runLucidTest(programWith({ "main.dpt": 'include "part.dpt"', "part.dpt": SOURCE }), { inputs });
    const names = [...inputs].map((file) => path.basename(file));
    expect(names.sort()).toEqual(["main.dpt", "main.expected", "main.json", "main.symb", "part.dpt"]);
  });

  it("is an error without an expected output", async () => {
    expect((await runLucidTest(programWith({ "main.dpt": SOURCE, "main.json": GO }), {})).status).toBe(
      "error",
    );
  });
});
