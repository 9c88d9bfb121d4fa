import { describe, expect, it } from "vitest";
import { pcap } from "../capture/pcap.js";
import { PROGRAM, type Files } from "./command.js";
import { project } from "./project.js";

/** Records a text whose lines that start with "+" are yet to come, and whose lines with "-" are to go. */
function expectRecording(marked: readonly string[], files: Files = {}) {
  const without = (mark: string) =>
    marked.flatMap((line) => (line.startsWith(mark) ? [] : [`${line.replace(/^[+-]/, "")}\n`])).join("");
  const made = project({ "t.stf": without("+"), ...files });
  expect(made.stf("record", "t.stf")).toMatchObject({ status: 0, stderr: "" });
  expect(made.read("t.stf")).toBe(without("-"));
  return made;
}

describe("stf record", () => {
  it("keeps comments and layout, in the set-up and in tests, and has nothing to do a second time", () => {
    const { stf } = expectRecording([
      "# set-up",
      "add t value:9 drop()",
      "packet 0 0100",
      "+expect 1 same",
      "",
      'test "a" {',
      "\tpacket 0 02 01   # why",
      "+\texpect 2 same",
      "\t# next",
      "\tpacket 0 0209",
      "+\texpect drop",
      "\tcheck_table t hit",
      "}",
      'test "b" {',
      "  packet 0 0301",
      "+  expect 3 same",
      "}",
    ]);
    expect(stf("record", "t.stf").stdout).toBe("t.stf already expects all that happens\n");
  });

  it("keeps the lines that hold, and replaces the others", () => {
    expectRecording([
      "expect 1 01**",
      "packet 0 0101",
      "packet 0 0102",
      "+expect 1 same",
      "packet 0 0203",
      "-expect 3 0203  # mine",
      "+expect 2 same  # mine",
      "packet 0 0404",
      "-expect drop",
      "+expect 4 same",
    ]);
  });

  it("names what changed in the headers that the packet was written with", () => {
    const program = PROGRAM.replace("t.apply();", "hdr.h.value = hdr.h.value + 1;");
    expectRecording(
      [
        'packet 0 h(port: 1, value: 5) text("rest")',
        "+expect 1 same h(value: 6)",
        "packet 0 0105",
        "+expect 1 h(port: 1, value: 6) $",
      ],
      { "t.p4": program },
    );
  });

  it("writes into a loop whose rounds are alike, and behind one whose rounds differ", () => {
    expectRecording([
      "repeat 2 as I {",
      "  packet 0 h(port: 1, value: $I)",
      "+  expect 1 same",
      "}",
      "repeat 2 as I {",
      "  packet 0 h(port: $I, value: 5)",
      "}",
      "+expect 0 h(port: 0, value: 5) $",
      "+expect 1 h(port: 1, value: 5) $",
    ]);
  });

  it("expects what an included file and a capture send, and replaces no file", () => {
    const { packets, read } = expectRecording(
      [
        "include part.txt",
        "+expect 3 h(port: 3, value: 1) $",
        "packet 0 in.pcap",
        "+expect 1 t-2.port1.pcap",
        "+expect 2 t.port2.pcap",
      ],
      { "part.txt": "packet 0 0301", "in.pcap": pcap(["0202", "0101", "0103"]), "t.port1.pcap": "mine" },
    );
    expect([packets("t-2.port1.pcap"), read("t.port1.pcap")]).toEqual([["0101", "0103"], "mine"]);
  });

  it.each(["latin1", "utf16le"] as const)("keeps %s and its line ends", (encoding) => {
    const { stf, bytes } = project({ "t.stf": Buffer.from("# café\r\npacket 0 0101", encoding) });
    stf("record", "t.stf");
    expect(bytes("t.stf").toString(encoding)).toBe("# café\r\npacket 0 0101\r\nexpect 1 same\r\n");
  });

  it.each([
    ["a check fails", "packet 0 in.pcap\ncheck_register last(0) == 7", 1],
    ["no packet is sent", "expect 1 01", 2],
    ["the program fails", "packet 0 01ff", 2],
    ["a line is wrong", 'test "a" {\npacket 0 0\n}', 2],
  ])("writes nothing if %s", (_, text, status) => {
    const { stf, read, names } = project({ "t.stf": text, "in.pcap": pcap(["0101"]) });
    expect(stf("record", "t.stf").status).toBe(status);
    expect([read("t.stf"), names()]).toEqual([text, ["in.pcap", "t.p4", "t.stf"]]);
  });
});
