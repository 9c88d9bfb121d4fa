import { readFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "puppeteer-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { printable } from "../../src/report/printable.js";
import type { Summary } from "../../src/report/reporter.js";
import { resultOf, type TestResult } from "../../src/run/result.js";
import { folderWith, stf } from "../cli/command.js";
import { AWKWARD, failedWith, jsonReport, resultsWith } from "./samples.js";

const CHROMIUM = process.env["CHROMIUM"];

function writePage(results: readonly TestResult[], summary: Summary = {}): string {
  const folder = folderWith({ "r.json": jsonReport(results, summary) });
  stf(folder, "merge", "r.json", "--reporter", "html=r.html");
  return path.join(folder, "r.html");
}

test("the page holds users' text only as data, and forbids requests", () => {
  const html = readFileSync(writePage(resultsWith(AWKWARD), { stopped: "interrupt" }), "utf8");
  const tests = [...html.matchAll(/data-kind="test">(.*?)<\/script>/gs)].map(([, json = ""]) =>
    JSON.parse(json),
  );
  expect(tests.map(({ status }) => status)).toEqual(["passed", "failed", "error", "skipped"]);
  expect(tests[1].name).toBe(AWKWARD);
  expect(html).not.toMatch(/<img|<!--/);
  expect(html).toContain(`content="default-src 'none'; script-src 'sha256-`);
  expect(html).toContain("1 skipped<br>the run was interrupted");
});

describe.skipIf(CHROMIUM === undefined)("in the browser that CHROMIUM names", () => {
  let browser: Browser;

  beforeAll(async () => {
    const { launch } = await import("puppeteer-core");
    // Chromium's sandbox does not start as root, which CI often is.
    const args = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
    browser = await launch({ executablePath: CHROMIUM, pipe: true, args });
  }, 60_000);
  afterAll(() => browser.close());

  /** The test fails if the page asks for anything, throws, or breaks its own policy. */
  async function open(file: string): Promise<Page> {
    const page = await browser.newPage();
    const url = pathToFileURL(file).href;
    const troubles: string[] = [];
    page.on("request", (request) => [url, "data:,"].includes(request.url()) || troubles.push(request.url()));
    page.on("console", (message) => troubles.push(message.text()));
    page.on("pageerror", (error) => troubles.push(String(error)));
    onTestFinished(async () => {
      await page.close();
      expect(troubles).toEqual([]);
    });
    await page.goto(url);
    return page;
  }

  function texts(page: Page, selector: string) {
    return page.$$eval(selector, (found) => found.map((one) => one.textContent));
  }

  test("failures come first, with their bytes, a trace that folds, and text as text", async () => {
    const page = await open(writePage(resultsWith(AWKWARD)));
    const marks = await page.$$eval(".row .mark", (found) => found.map((one) => one.classList[1]));
    expect(marks).toEqual(["failed", "error", "skipped", "passed"]);
    expect(await texts(page, "h2")).toEqual([`failed${AWKWARD.split("\n").map(printable).join("\n")}`]);
    expect(await texts(page, ".byte.expected, .byte.got")).toEqual(["02", "01"]);
    await page.hover(".differences td");
    expect(await texts(page, ".byte.pointed")).toEqual(["02", "01"]);

    const step = await page.waitForSelector(".tree [data-label=table]", { visible: true });
    await page.click(".tree summary");
    expect(await step?.evaluate((one) => one.checkVisibility())).toBe(false);
    expect(await page.$("img")).toBeNull();
  });

  test("of 5,000 tests only some are drawn, and search and filters find the rest", async () => {
    const passed = Array.from({ length: 4999 }, (_, index) => resultOf(`t${index}.stf`, "passed", []));
    const page = await open(writePage([...passed, failedWith("ipv4.ttl")]));
    expect(await texts(page, ".row")).toHaveLength(200);
    await page.$eval(".list", (list) => (list.scrollTop = list.scrollHeight));
    await page.waitForSelector(".row:nth-child(400)");
    await page.click(".chip.failed");
    expect(await texts(page, ".row .title")).toEqual(["ipv4.ttl"]);
    await page.click(".chip.failed");
    await page.type(".search", "T4998");
    expect(await texts(page, ".row .title")).toEqual(["t4998.stf"]);
  });

  test("properties are counted for each test, and for the run", async () => {
    const page = await open(writePage([failedWith("rule"), failedWith("rule")]));
    expect(await texts(page, ".property .text")).toEqual(["rule", expect.stringContaining("by 1 of 3")]);
    await page.click(".tab:nth-child(2)");
    expect(await texts(page, ".property .text")).toEqual(["rule", expect.stringContaining("by 2 of 6")]);
  });

  test("the source is coloured by coverage", async () => {
    const item = { file: "t.p4", column: 1, kind: "branch", label: "true", count: 1 } as const;
    const coverage = [
      { ...item, line: 2 },
      { ...item, line: 3 },
      { ...item, line: 3, label: "false", count: 0 },
      { ...item, line: 4, count: 0 },
    ];
    const sources = new Map([["t.p4", "a\nb\nc\n</script>\n"]]);
    const page = await open(writePage(resultsWith("text"), { coverage, sources }));
    await page.click(".tab:nth-child(2)");
    expect(await texts(page, ".reached .text")).toEqual(["b"]);
    expect(await texts(page, ".partly :is(.text, .gap)")).toEqual(["c", "not reached: branch false"]);
    expect(await texts(page, ".missed .text")).toEqual(["</script>"]);
  });
});
