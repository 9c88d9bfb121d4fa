import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, it } from "vitest";
import { folderWith, PROGRAM, ROOT, stf, type Files } from "../cli/command.js";

const EXAMPLES = path.join(ROOT, "stf/networks");

function setUpOf(name: string): string {
  const [setUp = ""] = readFileSync(path.join(EXAMPLES, name), "utf8").split(/^test /m);
  return setUp.replace(/\w+\.p4/g, (file) => JSON.stringify(path.join(EXAMPLES, file)));
}

const TRIANGLE = setUpOf("triangle.stf");
const BRIDGED = setUpOf("bridged.stf");

interface Report {
  tests: { status: string; failures: { message: string }[]; diagnostics: { message: string }[] }[];
}

/** Runs each body as a test of its own, and gives its status and what it has to say. */
function outcomes(setUp: string, bodies: readonly string[], files: Files = {}, ...flags: string[]) {
  const tests = bodies.map((body, index) => `test "${index}" {\n${body.replaceAll("; ", "\n")}\n}\n`);
  const folder = folderWith({ "t.stf": `${setUp}\n${tests.join("")}`, ...files });
  const report = JSON.parse(stf(folder, "run", "t.stf", "--reporter", "json", ...flags).stdout) as Report;
  return report.tests.map(({ status, failures, diagnostics }) => {
    const messages = (failures.length > 0 ? failures : diagnostics).map(({ message }) => message);
    return [status, ...messages].join(" | ");
  });
}

function expectOutcomes(setUp: string, cases: Readonly<Record<string, string>>, files?: Files): void {
  const bodies = Object.keys(cases);
  const got = outcomes(setUp, bodies, files);
  expect(Object.fromEntries(bodies.map((body, index) => [body, got[index]]))).toEqual(cases);
}

const TO_H2 = "packet h1 Ethernet() IPv4(dst: 10.0.2.2)";
const route = (name: string, prefix: string, action: string) =>
  `on ${name} {; add routes ipv4.dst:${prefix} ${action}; }`;

describe("a network test", () => {
  it("accounts for every packet", () => {
    const stray = `${route("s2", "10.0.7.0/24", "to_router(port:7)")}; packet h1 Ethernet() IPv4(dst: 10.0.7.1)`;
    expectOutcomes(TRIANGLE, {
      [TO_H2]: "failed | h2, packet 1: unexpected",
      [`${TO_H2}; expect h1`]: "failed | h1, packet 1: came out at h2 instead",
      [`${TO_H2}; expect h1|h2`]: "passed",
      [`${TO_H2}; expect drop`]: "failed | h2: a packet came out, despite expect drop",
      [`link_down h2; ${TO_H2}; expect h2`]: "failed | h2, packet 1: missing",
      [stray]: "failed | s2:7, packet 1: unexpected",
      [`${stray}; expect s2:7 same IPv4(ttl: 62)`]: "passed",
      "packet s2:9 Ethernet() IPv4(dst: 10.0.2.2); expect h2 Ethernet() IPv4(ttl: 63)": "passed",
    });
  });

  it("holds a ping to what it says", () => {
    const oneWay = route("s2", "10.0.1.1/32", "drop()");
    expectOutcomes(TRIANGLE, {
      "no_ping h1 h2": "failed | no_ping h1 h2: the ping was answered",
      "ping h1 10.0.2.2; no_ping h1 10.0.2.3": "passed",
      [`${oneWay}; ping h1 h2`]: "failed | ping h1 h2: no reply",
      [`${oneWay}; no_ping h2 h1`]: "passed",
      [`${oneWay}; no_ping h1 h2`]:
        "failed | no_ping h1 h2: the request reached h2, though no reply came back",
      [`${route("s1", "10.0.2.2/32", "to_router(port:8)")}; no_ping h1 h2`]:
        "failed | s1:8, packet 1: unexpected",
    });
  });

  it("takes no host's missing route for the work of a switch", () => {
    expectOutcomes(BRIDGED, {
      "no_ping h0 10.9.9.9": "failed | no_ping h0 10.9.9.9: the request never left h0",
    });
  });

  it("fails on a ping that a third host gets too", () => {
    const forget = "on right {; register_write seen_at 0x12 0; }";
    expectOutcomes(BRIDGED, { [`ping h0 h2; ${forget}; ping h0 h2`]: "failed | h1, packet 1: unexpected" });
  });

  it("checks the named switch, and no other", () => {
    const sent = `${TO_H2}; expect h2`;
    const labelled = "on s1 {; add routes ipv4.dst:9.0.0.0/8 drop() = A; }";
    expectOutcomes(TRIANGLE, {
      [`${sent}; on s1 s2 {; check_table routes hit; }`]: "passed",
      [`${sent}; on s3 {; check_table routes hit; }`]: "failed | s3: table Route.routes",
      [`${sent}; on s1 {; check_action to_host(); }`]: "failed | s1: action Route.to_host: did not run",
      [`${labelled}; on s2 {; check_counter sent($A) packets == 0; }`]: expect.stringMatching(
        /^error/,
      ) as string,
    });
  });

  it("names the cycle of a loop that a TTL would end", () => {
    const loop = `${route("s2", "10.0.9.0/24", "to_router(port:3)")}; ${route("s3", "10.0.9.0/24", "to_router(port:1)")}`;
    expectOutcomes(TRIANGLE, {
      [`${loop}; no_ping h1 10.0.9.9`]: "failed | forwarding loop: s2:3 > s3:2, s3:1 > s1:3, s1:2 > s2:2",
    });
  });

  it("finds a loop of many switches before the TTL runs out", () => {
    const names = Array.from({ length: 20 }, (_, index) => `r${index}`);
    const ring = names.map((name, index) => `link ${name}:2 r${(index + 1) % names.length}:1`);
    const setUp = [TRIANGLE, ...names.map((name) => `switch ${name}`), ...ring].join("\n");
    const body = `${route(names.join(" "), "0.0.0.0/0", "to_router(port:2)")}; packet r0:5 Ethernet() IPv4(); expect drop`;
    expect(outcomes(setUp, [body])).toEqual([
      expect.stringMatching(/^failed \| forwarding loop: (\S+ > \S+,? ?){20}$/),
    ]);
  });

  it("names a cycle of a broadcast storm", () => {
    const flood = "on left right {\nmc_node_create 0 4 5\nmc_node_associate 1 1\n}";
    const meshed = `${BRIDGED}\nlink left:4 right:4\nlink left:5 right:5\n${flood}`;
    expect(outcomes(meshed, ["ping h0 h1"])).toEqual([
      expect.stringMatching(/^failed \| storm.*left:\d > right:\d/),
    ]);
  });

  it("refuses what has no meaning", () => {
    expectOutcomes(TRIANGLE, {
      "table_clear routes": "error | in a network, this statement needs a switch",
      "packet 1 00": "error | in a network, a port number alone says too little",
      "expect s1:2": "error | s1:2 has a link, to s2:2",
      "packet s1:512 00": expect.stringMatching(/^error .*512/) as string,
      "ping h1 h1": "error | h1 would ping its own address",
      "pingall h1": "error | 'pingall' needs at least two hosts",
      "link_up s1:9": "error | s1:9 has no link",
      "switch s4": "error | the network is the same for all tests of a file",
      "on s1 {; on s2 {; }; }": "error | an 'on' block cannot stand within another",
      "forbid undefined": "error | 'forbid' judges one switch, not a network",
      "packet h1 in.pcap timed": "error | 'timed' cannot keep a capture's timing where links have latency",
    });
    expectOutcomes(
      "",
      { pingall: expect.stringContaining("needs a network") as string },
      { "t.p4": PROGRAM },
    );
  });
});

describe("a network's", () => {
  it("switches follow --program, which is refused if none would", () => {
    expect(outcomes(TRIANGLE, ["pingall"], { "t.p4": PROGRAM }, "--program", "t.p4")[0]).toMatch(
      /^error.*routes/,
    );
    expect(outcomes(BRIDGED, ["pingall"], {}, "--program", "t.p4")[0]).toContain(
      "no switch would run 't.p4'",
    );
  });

  it("outline and places are in a report with traces, and survive a merge", () => {
    const folder = folderWith({ "t.stf": `${TRIANGLE}ping h2 h1\n` });
    stf(folder, "run", "t.stf", "--traces", "--reporter", "json=r.json");
    const { tests } = JSON.parse(stf(folder, "merge", "r.json", "--reporter", "json").stdout) as Report;
    const links = expect.arrayContaining([{ from: "s1:2", to: "s2:2", microseconds: 1000 }]) as unknown;
    expect(tests).toMatchObject([{ network: { hosts: ["h1", "h2"], links }, packets: [{ place: "h2" }] }]);
  });

  it("goldens follow a packet across its hops", () => {
    const lines = `${TRIANGLE}${TO_H2}\nexpect h2 h2.pcap\nping h2 h1\nexpect_trace t.trace\n`;
    const folder = folderWith({ "t.stf": lines, "other.stf": lines.replace("s1:2 s2:2", "s1:2 s2:5") });
    expect(stf(folder, "run", "t.stf", "--update").status).toBe(0);
    const golden = readFileSync(path.join(folder, "t.trace"), "utf8");
    expect(golden.match(/(?:packet|link|output) [hs]\S+(?: [hsp]\S+)?/g)?.slice(0, 6)).toEqual([
      "packet h1",
      "link h1 s1:1",
      "link s1:2 s2:2",
      "link s2:1 h2",
      "output h2",
      "packet h2 ping",
    ]);
    expect(stf(folder, "run", "t.stf").status).toBe(0);
    expect(stf(folder, "run", "other.stf").stdout).toContain("packet 1 differs");
  });

  it("outputs are recorded by their places, and a ping's own frames are not", () => {
    const stray = route("s2", "10.0.7.0/24", "to_router(port:7)").replaceAll("; ", "\n");
    const lines = [stray, "pingall", TO_H2, "expect s1:9", "no_ping h1 10.0.7.1", "link_down h2", TO_H2];
    const folder = folderWith({ "t.stf": `${TRIANGLE}${lines.join("\n")}\n` });
    expect(stf(folder, "record", "t.stf").status).toBe(0);
    expect(readFileSync(path.join(folder, "t.stf"), "utf8").split("\n").slice(-9, -1)).toEqual([
      "pingall",
      TO_H2,
      "expect h2 same Ethernet(dst: 08:00:00:00:02:02) IPv4(ttl: 62)",
      "no_ping h1 10.0.7.1",
      expect.stringMatching(/^expect s2:7 ethernet\(.*dst: 10\.0\.7\.1\) 0800\w+ \$$/),
      "link_down h2",
      TO_H2,
      "expect drop",
    ]);
    expect(stf(folder, "run", "t.stf").status).toBe(0);
  });

  it("captures are recorded into a golden for each place", () => {
    const flood = "packet h0 Ethernet(dst: ff:ff:ff:ff:ff:ff)\nexpect h1 in.pcap\nexpect h2\n";
    const folder = folderWith({ "make.stf": BRIDGED + flood, "t.stf": `${BRIDGED}packet h0 in.pcap\n` });
    stf(folder, "run", "make.stf", "--update");
    expect(stf(folder, "record", "t.stf").status).toBe(0);
    expect(readFileSync(path.join(folder, "t.stf"), "utf8")).toContain(
      "expect h1 t.h1.pcap\nexpect h2 t.h2.pcap\n",
    );
    expect(stf(folder, "run", "t.stf").status).toBe(0);
  });

  it("loop or lost ping is not recorded", () => {
    const loop = route("s2", "10.0.2.2/32", "to_router(port:2)").replaceAll("; ", "\n");
    const files = {
      "loop.stf": `${TRIANGLE}on s2 {\ntable_clear routes\n}\n${loop}\n${TO_H2}\n`,
      "lost.stf": `${TRIANGLE}${TO_H2}\nlink_down h2\npingall\n`,
    };
    const folder = folderWith(files);
    expect(stf(folder, "record", "loop.stf").stderr).toContain("forwarding loop: s2:2 > s1:2");
    expect(stf(folder, "record", "lost.stf").stdout).toContain("ping h1 h2: no reply");
    for (const [name, text] of Object.entries(files))
      expect(readFileSync(path.join(folder, name), "utf8")).toBe(text);
  });

  it("coverage counts every program and the entries of every switch", () => {
    const folder = folderWith({ "t.stf": `${TRIANGLE}switch idle t.p4\npingall\n`, "t.p4": PROGRAM });
    const { stdout } = stf(folder, "run", "t.stf", "--coverage", "--reporter", "json");
    const { coverage } = JSON.parse(stdout) as { coverage: { file: string; kind: string; count: number }[] };
    expect(coverage.filter(({ kind }) => kind === "entry").map(({ count }) => count)).toEqual([
      2, 2, 2, 2, 0, 0,
    ]);
    expect(coverage.some(({ file }) => file === "t.p4")).toBe(true);
  });
});

describe("a topology file", () => {
  const host = (n: number) => ({
    ip: `10.0.${n}.1/24`,
    mac: `08:00:00:00:00:0${n}`,
    commands: [`route add default gw 10.0.${n}.9 dev eth0`, `arp -i eth0 -s 10.0.${n}.9 08:00:00:00:00:09`],
  });
  const topology = {
    hosts: { h1: host(1), h2: host(2) },
    switches: { s1: { cli_input: "topo/s1.txt", program: "build/mine.json" } },
    links: [
      ["h1", "s1-p1", 1.5],
      ["s1-p2", "h2"],
    ],
  };
  const files = (changes: object = {}) => ({
    "topo/topology.json": JSON.stringify({ ...topology, ...changes }),
    "topo/s1.txt": [1, 2]
      .map((n) => `table_add routes to_host 10.0.${n}.1/32 => ${n} ${host(n).mac}\n`)
      .join(""),
    "mine.p4": `#include "${path.join(EXAMPLES, "gateway.p4")}"\n`,
    "broken.p4": "",
  });
  const SET_UP = "topology topo/topology.json";

  it("gives the hosts, links, programs and entries", () => {
    expect(outcomes(SET_UP, ["pingall"], files())).toEqual(["passed"]);
    expect(outcomes(`switch s1 broken.p4\n${SET_UP}`, ["pingall"], files())[0]).toContain("has no 'main'");
  });

  it.each([
    [{ hosts: { h1: { ...host(1), commands: ["iperf -s"] } } }, "a simulated host cannot run 'iperf -s'"],
    [{ links: [["h1", "s2-p1"]] }, "the network has no switch 's2'"],
    [{ links: [["h1"]] }, "a link has two ends"],
    [{ switches: { s1: { runtime_jsn: "x" } } }, "unknown key 'runtime_jsn'"],
    [{ switches: { s1: { program: "mine.p4", cli_input: "gone.txt" } } }, "cannot read 'topo/gone.txt'"],
    [{ hosts: undefined }, "expected an object here"],
  ])("refuses %j", (changes, message) => {
    expect(outcomes(SET_UP, ["pingall"], files(changes))[0]).toContain(`error | ${message}`);
  });
});
