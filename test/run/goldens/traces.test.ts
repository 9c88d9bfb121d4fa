import { renameSync, statSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { present } from "../../../src/base/invariant.js";
import { runWithGoldens } from "../../../src/run/goldens/run-with-goldens.js";
import { loadTestFile } from "../../../src/run/traces/load-test-file.js";
import { EmbeddedTarget } from "../../../src/target/embedded/embedded-target.js";
import type { Target } from "../../../src/target/target.js";
import { PROGRAM, ROOT, stf, type Files } from "../../cli/command.js";
import { project as projectWith } from "../../cli/project.js";

const TEST = "add t value:7 to(port:3)\npacket 0 0107\nexpect 3 0107\nexpect_trace t.trace\n";

function project(files: Files = {}) {
  return projectWith({ "t.stf": TEST, ...files });
}

describe("expect_trace", () => {
  it("fails without its golden, which --update writes once", () => {
    const { folder, run, has } = project();
    expect(run()).toMatchObject({ status: 1, stdout: expect.stringContaining("the golden is missing") });
    expect(has("t.trace")).toBe(false);
    expect(run("--update")).toMatchObject({ status: 0, stdout: expect.stringContaining("wrote t.trace") });
    const { ino } = statSync(path.join(folder, "t.trace"));
    expect(run().status).toBe(0);
    expect(run("--update").stdout).not.toContain("wrote");
    expect(statSync(path.join(folder, "t.trace")).ino).toBe(ino);
  });

  it("shows the first step that differs, though the output is the same", () => {
    const { run, write } = project();
    run("--update");
    write("t.p4", PROGRAM.replace("last.write(0,", "last.write(1,"));
    const { status, stdout } = run();
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /- +extern \S*last.write index=0x00000000.*\n +\+ +extern \S*last.write index=0x00000001/,
    );
    expect(stdout).toContain("at t.p4:20");
    expect(run("--update").stdout).toContain("wrote t.trace");
    expect(run().status).toBe(0);
  });

  it("judges the outputs alone in a test with no expect line", () => {
    const { run, write } = project({ "t.stf": "packet 0 0107\nexpect_trace t.trace" });
    expect(run("--update").status).toBe(0);
    write("t.p4", PROGRAM.replace("packet.emit(hdr);", ""));
    expect(run()).toMatchObject({ status: 1, stdout: expect.stringContaining("+   output 1\n") });
  });

  it("makes a test skipped on a target that cannot trace", async () => {
    const { folder, run } = project();
    run("--update");
    const file = path.join(folder, "t.stf");
    const { tests, pipeline } = await loadTestFile(file, { seed: 0 }, { includePaths: [], defines: [] });
    const target: Target = {
      open: (...args) => Object.assign(new EmbeddedTarget().open(...args), { trace: undefined }),
    };
    const result = await runWithGoldens(present(tests[0]), { file, pipeline, target, namedPortsOnly: false });
    expect(result.status).toBe("skipped");
  });

  it("notices a packet too many or too few", () => {
    const { run, write } = project();
    run("--update");
    write("t.stf", `${TEST}packet 0 0101\nexpect 1 0101`);
    expect(run().stdout).toContain("packet 2 is not in the golden");
    run("--update");
    write("t.stf", TEST);
    expect(run().stdout).toContain("packet 2 was never sent");
  });

  it("is unchanged by comments, moved lines and a renamed folder", () => {
    const { folder, run, read, write } = project({ "a/t.p4": PROGRAM, "a/t.stf": TEST });
    run("a", "--update");
    renameSync(path.join(folder, "a"), path.join(folder, "b"));
    write("t.p4", `// A comment\n\n${PROGRAM.replaceAll(";", " /* and */ ;\n")}`);
    write("t.stf", `# A comment\n\n${TEST}`);
    expect(run("t.stf", "--update").status).toBe(0);
    expect(read("t.trace")).toBe(read("b/t.trace"));
    expect(run("b").status).toBe(0);
  });

  it("writes nothing while an expect line fails", () => {
    const { run, has } = project({ "t.stf": TEST.replace("expect 3 0107", "expect 3 0108") });
    expect(run("--update").status).toBe(1);
    expect(has("t.trace")).toBe(false);
  });

  it.each(["t.stf", "t.p4", "notes.txt"])("never replaces %s, which is no trace", (name) => {
    const { run, read } = project({ "t.stf": TEST.replace("t.trace", name), "notes.txt": "mine" });
    const before = read(name);
    expect(run("--update").status).toBe(2);
    expect(read(name)).toBe(before);
  });

  it("refuses two tests that need different contents in one golden", () => {
    const { run } = project({ "u.stf": "packet 0 0101\nexpect 1 0101\nexpect_trace t.trace" });
    expect(run("--update")).toMatchObject({
      status: 2,
      stdout: expect.stringContaining("needs other contents"),
    });
    expect(run("t.stf").status).toBe(0);
  });

  it("opens a golden of version 1", () => {
    expect(stf(ROOT, "run", "fixtures/traces")).toMatchObject({ status: 0, stderr: "" });
  });

  it("refuses a later version, also under --update", () => {
    const { run } = project({ "t.trace": "stf-trace 2\n" });
    expect(run("--update")).toMatchObject({ status: 2, stdout: expect.stringContaining("has version 2") });
  });
});
