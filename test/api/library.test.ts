import path from "node:path";
import { describe, expect, it, vi } from "vitest";
import { createSwitch, loadProgram, runTests, StfError } from "../../src/index.js";
import "../../src/vitest.js";
import { folderWith, PROGRAM, ROOT } from "../cli/command.js";
import { v1modelSource } from "../harness.js";

async function switchOf(source = PROGRAM) {
  return createSwitch(await loadProgram(path.join(folderWith({ "t.p4": source }), "t.p4")));
}

async function router() {
  const device = createSwitch(await loadProgram(path.join(ROOT, "src/cli/starter/router.p4")));
  await device.addEntry("routes", {
    match: { dstAddr: "10.0.1.0/24" },
    action: "forward",
    args: { port: 2 },
  });
  return device;
}

const TO_LAN = "Ethernet() IPv4(dst: 10.0.1.1, ttl: 64) UDP()";

describe("a switch", () => {
  it("takes entries by name, and gives them back in a form that it takes", async () => {
    const device = await switchOf();
    await device.addEntry("t", { match: { value: 7 }, action: "to", args: { port: 5 } });
    expect((await device.send(0, "0107")).outputs).toEqual([{ port: 5, bytes: Uint8Array.of(1, 7) }]);
    await device.modifyEntry("t", { match: { value: "0x07" }, action: "to", args: { port: 6n } });
    const [entry] = await device.readEntries("t");
    expect(entry).toEqual({ match: { "hdr.h.value": "7" }, action: "In.to", args: { port: 6n } });
    expect(await device.readCounter("hits", { match: { value: 7 } })).toEqual({ packets: 1n, bytes: 2n });
    await device.deleteEntry("t", entry ?? { match: {} });
    await device.setDefault("t", { action: "drop" });
    expect(await device.send(0, Uint8Array.of(1, 7))).toBeDropped();
    await device.reset();
    expect(await device.send(0, "0107")).toEmit("1 same");
  });

  it("shows its state, digests, messages and traces, and prints nothing", async () => {
    const written = vi.spyOn(process.stdout, "write");
    const device = await switchOf();
    const { digests, logs, trace } = await device.send(0, "01fe");
    expect(digests).toMatchObject([{ fields: { port: 1n, value: 254n } }]);
    expect(logs).toEqual(["value 254"]);
    expect(trace).toContainEqual(expect.objectContaining({ label: "table", text: "In.t -> miss", line: 16 }));
    expect(await device.readRegister("last", 0)).toBe(254n);
    await device.writeRegister("last", "all", 3);
    await device.writeCounter("seen", 1, { packets: 4n });
    expect(await device.execute("register_read last 1\ncounter_read seen 1")).toMatch(/= 3\n.*4 packets/);
    expect(written).not.toHaveBeenCalled();
  });

  it("meters over virtual time", async () => {
    const device = await switchOf(
      v1modelSource({ locals: "meter(1, MeterType.packets) m;", ingress: "m.execute_meter(0, h.d.a);" }),
    );
    const rates = { committedRate: 7, committedBurst: 1, peakRate: 7, peakBurst: 1 };
    expect(await device.readMeter("m", 0)).toBeUndefined();
    await device.writeMeter("m", "all", rates);
    expect(await device.readMeter("m", 0)).toEqual(rates);
    expect(await device.send(0, "09000000")).toEmit("0 00");
    expect(await device.send(0, "09000000")).toEmit("0 02");
    await device.advance("1s");
    expect(await device.send(0, "09000000")).toEmit("0 00");
  });

  it("throws typed errors", async () => {
    const device = await switchOf();
    const failures = {
      refused: [
        device.addEntry("tt", { match: { value: 1 }, action: "drop" }),
        device.addEntry("t", { match: {}, action: "drop" }),
        device.addEntry("t", { match: { value: 256 }, action: "drop" }),
        device.addEntry("t", { match: { value: 1 }, priority: 3, action: "drop" }),
        device.addEntry("t", { match: { value: 1 }, action: "to" }),
        device.readRegister("last", 2),
        device.send(512, "00"),
      ],
      input: [device.send(0, "Nonsense()"), device.execute("expect 1 00"), loadProgram("absent.p4")],
      fault: [device.send(0, "01ff")],
    };
    for (const [kind, attempts] of Object.entries(failures)) {
      for (const result of await Promise.allSettled(attempts)) {
        expect(result).toMatchObject({ reason: expect.any(StfError) });
        expect(result).toMatchObject({ reason: { kind } });
      }
    }
  });
});

describe("the matchers", () => {
  it("name the field, and the packet's way", async () => {
    const outcome = await (await router()).send(1, TO_LAN);
    expect(outcome).toEmit("2 same IPv4(ttl: 63)");
    expect(() => expect(outcome).toEmit("2 same IPv4(ttl: 62)")).toThrow(
      /port 2, packet 1\n {2}IPv4.ttl +expected 62 +got 63[^]*table {3}routes {2}hit 10.0.1.0\/24/,
    );
  });

  it("overlook no packet", async () => {
    const outcome = await (await router()).send(1, TO_LAN);
    expect(() => expect(outcome).toEmit("3")).toThrow(
      /port 3, packet 1: missing\nport 2, packet 1: unexpected/,
    );
    expect(() => expect(outcome).toEmit("2", "2")).toThrow("packet 2: missing");
    expect(() => expect(outcome).toBeDropped()).toThrow("unexpected");
    expect(() => expect(Promise.resolve(outcome)).not.toBeDropped()).toThrow("await");
  });

  it("check lookups and whole traces", async () => {
    const outcome = await (await router()).send(1, TO_LAN);
    expect(outcome).toHitTable("routes", "forward");
    expect(() => expect(outcome).toMissTable("routes")).toThrow(/expected miss, got hit -> \w+.forward/);
    expect(() => expect(outcome).not.toHitTable("rotes")).toThrow("did you mean");

    const plain = await (await switchOf(v1modelSource({ ingress: "" }))).send(0, "01020304");
    const lines = `
      packet 0 01020304
        stage parser
        state start
        extract d a:8=1 b:8=2 c:8=3 d:8=4
        state accept
        stage ingress
        stage egress
        stage deparser
        emit d a:8=1 b:8=2 c:8=3 d:8=4
        output 0 01020304`;
    expect(plain).toMatchTrace(lines);
    expect(() => expect(plain).toMatchTrace(lines.replace("output 0", "output 1"))).toThrow(/- +output 1/);
  });
});

describe("runTests", () => {
  it("gives each test's result, and throws only if there is none", async () => {
    const folder = folderWith({
      "t.p4": PROGRAM,
      "a.stf": "packet 0 0101\nexpect 1 0102",
      "b.stf": "nonsense",
    });
    expect(await runTests(folder)).toMatchObject([
      {
        status: "failed",
        failures: [{ line: 2, differences: [{ field: "h.value" }] }],
        text: expect.stringMatching(/^FAIL/),
      },
      { status: "error", diagnostics: [{ line: 1, column: 1 }] },
    ]);
    await expect(runTests(path.join(folder, "a.stf"), { grep: /c\.stf/ })).rejects.toThrow("no test matches");
    await expect(runTests(folderWith({}))).rejects.toThrow(StfError);
  });

  it("refuses an empty list of paths", async () => {
    await expect(runTests([])).rejects.toThrow("no test found: the list of paths is empty");
  });
});
