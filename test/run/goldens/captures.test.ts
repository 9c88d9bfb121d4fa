import { describe, expect, it } from "vitest";
import { pcap } from "../../capture/pcap.js";
import { project } from "../../cli/project.js";

const IN = { "in.pcap": pcap(["0101", "0202", "0103"]) };

describe("capture goldens", () => {
  it("fail while missing, and are written once", () => {
    const test = "packet 0 in.pcap\nexpect 1 one.pcap\nexpect 2 new/two.pcapng\nexpect 3 none.pcap";
    const { run, packets } = project({ ...IN, "t.stf": test });
    expect(run()).toMatchObject({ status: 1, stdout: expect.stringContaining("the golden is missing") });
    expect(run("--update").stdout).toContain("wrote one.pcap");
    expect(["one.pcap", "new/two.pcapng", "none.pcap"].map(packets)).toEqual([
      ["0101", "0103"],
      ["0202"],
      [],
    ]);
    expect(run().status).toBe(0);
    expect(run("--update").stdout).not.toContain("wrote");
  });

  it("share a port with each other and with expect lines, and replace a cut file", () => {
    const lines = ["packet 0 0109", "expect 1 0109", "packet 0 in.pcap", "expect 1 a.pcap", "expect 2 02"];
    const more = ["packet 0 0108", "expect 1 b.pcap", "packet 0 0107", "expect 1 0107"];
    const cut = pcap(["0101"]).subarray(0, 30);
    const { run, packets } = project({ ...IN, "a.pcap": cut, "t.stf": [...lines, ...more].join("\n") });
    expect(run("--update").status).toBe(0);
    expect([packets("a.pcap"), packets("b.pcap")]).toEqual([["0101", "0103"], ["0108"]]);
  });

  it.each([
    ["a wrong expect line", "expect 1 0177\nexpect 1 out.pcap\nexpect 2 02"],
    ["a packet on another port", "expect 1 out.pcap"],
  ])("are not written beside %s", (_, lines) => {
    const { run, has } = project({ ...IN, "t.stf": `packet 0 in.pcap\n${lines}` });
    expect(run("--update")).toMatchObject({ status: 1, stderr: expect.stringContaining("is not updated") });
    expect(has("out.pcap")).toBe(false);
  });

  it("never replace an input, or a file that is no capture", () => {
    const { run, bytes, read } = project({
      ...IN,
      "t.stf": 'test "a" {\npacket 0 in.pcap\nexpect 1 ./in.pcap\nexpect 2 02\n}',
      "u.stf": 'packet 0 0101\nexpect 1 "notes.txt"',
      "notes.txt": "mine",
    });
    const { status, stdout } = run("--update");
    expect(status).toBe(2);
    expect(stdout).toContain("it is an input of a test");
    expect([bytes("in.pcap"), read("notes.txt")]).toEqual([IN["in.pcap"], "mine"]);
  });
});
