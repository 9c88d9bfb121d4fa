import { writeFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { folderWith, stf } from "./command.js";

const SOURCE = 'event go(int n) {\n  printf("%d", Sys.random());\n  match n with | 1 -> { skip; }\n}\n';
const specWith = (n: number) => JSON.stringify({ seed: 3, events: [{ name: "go", args: [n] }] });

describe("stf run on a Lucid program", () => {
  it("records its output, finds it in a folder afterwards, and gives the cause of a fault", () => {
    const folder = folderWith({ "a.dpt": SOURCE, "a.json": specWith(1), "part.dpt": "const int x = 1;" });
    expect(stf(folder, "run", "--update", "a.dpt").stdout).toContain("wrote a.expected");
    expect(stf(folder, "run")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("1 test: 1 passed"),
    });
    writeFileSync(path.join(folder, "a.json"), specWith(2));
    expect(stf(folder, "run")).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/a\.dpt:3 +no branch matches 2/),
    });
  });
});

describe("stf lucid", () => {
  it("takes the specification beside the program, and its seed unless --seed is given", () => {
    const folder = folderWith({ "a.dpt": SOURCE, "a.json": specWith(1) });
    const { status, stdout, stderr } = stf(folder, "lucid", "a.dpt");
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(stdout).toMatch(
      /seed: 3\n\nt=0: Handling event go\(1\) at switch 0, port 0\n\d+\ndpt: Final State:/,
    );
    expect(stf(folder, "lucid", "a.dpt", "--seed", "0").stdout).toContain("seed: 0\n");
  });

  it("prints the trace up to a fault, and exits with 1", () => {
    const folder = folderWith({ "a.dpt": SOURCE, "other.json": specWith(2) });
    expect(stf(folder, "lucid", "a.dpt", "--spec", "other.json")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("Handling event go(2)"),
      stderr: expect.stringMatching(/a\.dpt:3:3.*no branch matches 2/),
    });
  });

  it("only checks a program that has no specification", () => {
    const folder = folderWith({ "a.dpt": SOURCE, "b.dpt": "const int x = true;" });
    expect(stf(folder, "lucid", "a.dpt")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("valid"),
    });
    expect(stf(folder, "lucid", "b.dpt")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("b.dpt:1:15"),
    });
    expect(stf(folder, "lucid", "a.dpt", "--spec", "absent.json").status).toBe(2);
  });
});
