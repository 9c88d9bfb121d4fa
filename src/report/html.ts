import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import type { TestResult } from "../run/result.js";
import { StatusCounts, STOP_REASONS } from "./counts.js";
import { coverageEntry, packetEntry, testEntry, toJson } from "./json.js";
import type { BlockKind, PageSummary, PageTest } from "./page-data.js";
import script from "./page/main.ts?bundled";
import style from "./page/style.css?bundled";
import type { Noun, Reporter, Sink, Summary } from "./reporter.js";
import { reasonOf } from "./result-text.js";
import { coveredSources } from "./sources.js";

/** Traces are much alike, so a block of several shrinks well. The page unpacks one when a test is opened. */
const TRACE_BLOCK_SIZE = 1 << 19;

function hashOf(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

function head(): string {
  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ];
  // The empty icon keeps a browser from asking for one.
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>stf report</title>
<style>${style}</style>
</head>
<body>
`;
}

/** Data that the browser does not run. With no `<` in it, nothing can end the element. */
function block(kind: BlockKind, value: unknown): string {
  const json = toJson(value).replaceAll("<", "\\u003c");
  return `<script type="application/json" data-kind="${kind}">${json}</script>\n`;
}

/** One page that needs nothing else: the results as data, and the script in `page/` that shows them. */
export class HtmlReporter implements Reporter {
  private readonly counts = new StatusCounts();
  private traceBlocks = 0;
  private traces: string[] = [];
  private tracesSize = 0;

  constructor(
    private readonly sink: Sink,
    private readonly noun: Noun,
  ) {
    sink.write(head());
  }

  add(result: TestResult): void {
    this.counts.add(result.status);
    const test: PageTest = {
      ...testEntry({ ...result, packets: undefined }),
      reason: result.status === "passed" ? undefined : reasonOf(result),
      traces: this.keepTraces(result),
    };
    this.sink.write(block("test", test));
    if (this.tracesSize >= TRACE_BLOCK_SIZE) this.writeTraces();
  }

  finish(summary: Summary): void {
    const { coverage, shard, stopped } = summary;
    this.writeTraces();
    for (const source of coveredSources(summary)) this.sink.write(block("source", source));
    const page: PageSummary = {
      noun: this.noun,
      shard: shard && `shard ${shard.index}/${shard.count}`,
      stopped: stopped && STOP_REASONS[stopped],
      coverage: coverage?.map(coverageEntry),
    };
    this.sink.write(block("summary", page));
    // Some CI servers forbid the scripts of the files that they serve.
    const plain = [
      this.counts.describe(this.noun),
      page.stopped,
      "The rest of this report needs JavaScript.",
    ];
    this.sink.write(`<p id="plain">${plain.filter(Boolean).join("<br>")}</p>\n`);
    this.sink.write(`<script>${script}</script>\n</body>\n</html>\n`);
  }

  private keepTraces({ packets }: TestResult): PageTest["traces"] {
    if (packets === undefined || packets.length === 0) return undefined;
    const json = JSON.stringify(packets.map(packetEntry));
    this.tracesSize += json.length;
    return { block: this.traceBlocks, index: this.traces.push(json) - 1 };
  }

  private writeTraces(): void {
    if (this.traces.length === 0) return;
    this.sink.write(block("traces", gzipSync(`[${this.traces.join(",")}]`).toString("base64")));
    this.traceBlocks++;
    this.traces = [];
    this.tracesSize = 0;
  }
}
