import { copyFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { inScratchFolder, median, milliseconds, ROOT, timeStf } from "./measure.js";

const ROUNDS = 5;

function testOf(index) {
  const packet = `packet 1 Ethernet() IPv4(dst: 10.0.${index >> 8}.${index & 255}, ttl: 64) UDP()`;
  return `test "route ${index}" {\n${packet}\nexpect 2 same IPv4(ttl: 63)\n}\n`;
}

function writePage(folder, count) {
  const [test, page] = ["stf", "html"].map((extension) => path.join(folder, `${count}.${extension}`));
  const tests = Array.from({ length: count }, (_, index) => testOf(index));
  writeFileSync(test, `add ipv4_lpm ipv4.dstAddr:10.0.0.0/8 forward(port:2)\n${tests.join("")}`);
  timeStf("run", test, "--coverage", "--reporter", `html=${page}`);
  return pathToFileURL(page).href;
}

/** Until the first trace is drawn, in seconds. */
async function timeOpening(browser, url) {
  const page = await browser.newPage();
  const start = performance.now();
  await page.goto(url);
  await page.waitForSelector(".tree");
  const seconds = (performance.now() - start) / 1000;
  await page.close();
  return seconds;
}

async function compareOpenings(browser, folder) {
  copyFileSync(path.join(ROOT, "stf/router.p4"), path.join(folder, "router.p4"));
  const pages = [5000, 50].map((count) => ({ url: writePage(folder, count), times: [] }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const { url, times } of pages) times.push(await timeOpening(browser, url));
  }
  const [large, small] = pages.map(({ times }) => median(times));
  return {
    summary: `5,000 tests open in ${milliseconds(large)}, 50 in ${milliseconds(small)}`,
    ratio: large / small,
    target: 5,
  };
}

/** Opening the HTML report of 5,000 tests, against that of 50, in the browser that CHROMIUM names. */
export async function reportPage() {
  const executablePath = process.env.CHROMIUM;
  if (executablePath === undefined) return { summary: "not measured: set CHROMIUM to the browser's path" };
  const { launch } = await import("puppeteer-core");
  const browser = await launch({
    executablePath,
    pipe: true,
    args: process.getuid?.() === 0 ? ["--no-sandbox"] : [],
  });
  try {
    return await inScratchFolder((folder) => compareOpenings(browser, folder));
  } finally {
    await browser.close();
  }
}
