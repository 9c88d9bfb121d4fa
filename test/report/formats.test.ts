import { SaxesParser } from "saxes";
import { Parser, type FinalResults, type Result } from "tap-parser";
import { afterEach, describe, expect, test, vi } from "vitest";
import { GithubReporter } from "../../src/report/github.js";
import { JunitReporter } from "../../src/report/junit.js";
import { printable } from "../../src/report/printable.js";
import { Spool } from "../../src/report/spool.js";
import { TapReporter } from "../../src/report/tap.js";
import { TerminalReporter } from "../../src/report/terminal.js";
import { resultOf } from "../../src/run/result.js";
import { AWKWARD, failedWith, render, resultsWith } from "./samples.js";

const SHOWN = printable(AWKWARD);
const PASSED = resultOf("t.stf", "passed", []);

afterEach(() => vi.unstubAllEnvs());

/** The elements in order. The parser throws on anything that is not well-formed. */
function readXml(xml: string) {
  const elements: { name: string; attributes: Record<string, string>; text: string }[] = [];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => elements.push({ name, attributes, text: "" }));
  parser.on("text", (text) => {
    const last = elements.at(-1);
    if (last !== undefined) last.text += text;
  });
  parser.write(xml).close();
  return elements;
}

function readTap(tap: string) {
  const events = Parser.parse(tap, { strict: true }) as [string, unknown][];
  const named = (wanted: string) => events.filter(([name]) => name === wanted).map(([, value]) => value);
  return {
    points: named("assert") as Result[],
    extra: named("extra"),
    end: named("complete")[0] as FinalResults,
  };
}

describe("JUnit", () => {
  test("has a suite for each file, with counts", () => {
    const elements = readXml(render(JunitReporter, resultsWith(AWKWARD)));
    expect(elements.map(({ name }) => name).join(" ")).toBe(
      "testsuites testsuite testcase testcase failure system-out system-err " +
        "testsuite testcase error testsuite testcase skipped system-err",
    );
    expect(elements[0]?.attributes).toMatchObject({ tests: "4", failures: "1", errors: "1", skipped: "1" });
    expect(elements[1]?.attributes).toMatchObject({ name: "t.stf", tests: "2", failures: "1", errors: "0" });
  });

  test("keeps text as text", () => {
    const xml = render(JunitReporter, [failedWith(AWKWARD)]);
    const [, , testCase, failure] = readXml(xml);
    const shown = SHOWN.replace("ATTACHMENT|", "ATTACHMENT\\x7c");
    expect(testCase?.attributes).toEqual({ classname: "t.stf", name: shown, file: "t.stf", line: "3" });
    expect(failure?.text).toContain(`hint: ${shown}`);
    expect(xml).not.toContain("[[ATTACHMENT|");
  });

  test("has the counts of each test's properties", () => {
    const output = readXml(render(JunitReporter, [failedWith("rule")])).find(
      ({ name }) => name === "system-out",
    );
    expect(output?.text).toContain('t.stf:3 "rule"  violated by 1 of 3 packets; 2 packets left no output');
  });

  test("counts a stopped run as an error", () => {
    const elements = readXml(render(JunitReporter, [PASSED], { stopped: "interrupt" }));
    expect(elements[0]?.attributes).toMatchObject({ tests: "2", errors: "1" });
    expect(elements.at(-1)?.attributes["message"]).toContain("interrupted");
  });
});

describe("TAP", () => {
  test("takes no directive and no test point from a user's text", () => {
    const { points, extra, end } = readTap(render(TapReporter, resultsWith(AWKWARD)));
    expect(extra).toEqual([]);
    expect(end).toMatchObject({ ok: false, count: 4, fail: 2, skip: 1, todo: 0, bailout: false });
    expect(points[1]?.name).toBe(`t.stf "${SHOWN}"`);
    expect(points[1]?.diag).toMatchObject({
      message: `${SHOWN}: ${SHOWN} expected 2, got 1`,
      details: expect.stringContaining(`hint: ${SHOWN}`),
      output: expect.stringContaining("\n  ...\n  ok 99\n  Bail out!\n"),
    });
    expect(points[2]?.diag).toMatchObject({ severity: "error", details: `${SHOWN}: error: ${SHOWN}\n` });
  });

  test("has the counts of properties for each test, and their sums", () => {
    const unapplied = { name: "rule", file: "t.stf", line: 3, applied: 0, violated: 0, vacuous: 0 };
    const results = [{ ...PASSED, properties: [unapplied] }, failedWith("rule"), failedWith("rule")];
    const tap = render(TapReporter, results);
    const outputs = readTap(tap).points.map(({ diag }) => diag.output);
    expect(outputs[0]).toContain('"rule"  did not apply in this test');
    expect(outputs[1]).toContain('"rule"  violated by 1 of 3 packets');
    expect(tap).toContain('#   t.stf:3 "rule"  violated by 2 of 6 packets');
  });

  test("passes a whole run, and bails out of a stopped one", () => {
    expect(readTap(render(TapReporter, [PASSED])).end.ok).toBe(true);
    const { end } = readTap(render(TapReporter, [PASSED], { stopped: "interrupt" }));
    expect(end).toMatchObject({ ok: false, bailout: expect.stringContaining("interrupted") });
  });
});

describe("GitHub", () => {
  test("has one line for each annotation, whatever the text", () => {
    const lines = render(GithubReporter, resultsWith(AWKWARD))
      .trimEnd()
      .split(/[\r\n]/);
    expect(lines.pop()).toBe("4 tests: 1 passed, 1 failed, 1 error, 1 skipped");
    const commands = lines.map((line) => /^::(\w+) (.*?)::(.*)$/.exec(line) ?? []);
    expect(commands.map(([, name]) => name)).toEqual(["error", "warning", "error", "warning"]);
    const [, , properties = "", message = ""] = commands[0] ?? [];
    expect(properties.split(",").map(decodeURIComponent)).toEqual([
      "file=t.stf",
      "line=3",
      `title=t.stf "${SHOWN}"`,
    ]);
    expect(decodeURIComponent(message)).toContain(`\n  hint: ${SHOWN}`);
  });

  test("names files from the workspace, and tells of a shared error once", () => {
    vi.stubEnv("GITHUB_WORKSPACE", "tests");
    const error = { severity: "error", message: "no", file: "tests/a/p.p4", line: 1, column: 2 } as const;
    const results = ["a.stf", "b.stf"].map((file) => resultOf(file, "error", [error]));
    expect(render(GithubReporter, results)).toBe(
      "::error file=a/p.p4,line=1,col=2,title=a.stf::tests/a/p.p4:1:2: error: no\n2 tests: 2 errors\n",
    );
  });
});

test.each([TerminalReporter, GithubReporter])("%o tells of a stopped run", (Format) => {
  expect(render(Format, [PASSED], { stopped: "bail" })).toContain("some tests were not run");
});

test.each(["", "/no/such/folder"])("a spool gives back all that it was given (TMPDIR=%s)", (folder) => {
  vi.stubEnv("TMPDIR", folder);
  const spool = new Spool();
  const parts = Array.from({ length: 3000 }, (_, index) => `${index}${"中😀".repeat(100)}`);
  for (const part of parts) spool.write(part);
  expect([...spool.drain()].join("") === parts.join("")).toBe(true);
});
