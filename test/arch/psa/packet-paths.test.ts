import { describe, expect, it } from "vitest";
import { SwitchState } from "../../../src/engine/state/switch-state.js";
import type { Journey } from "../../../src/engine/trace.js";
import { loadSource, switchFor } from "../../harness.js";
import { psaSource, psaSwitch } from "./psa-program.js";

const on = (path: string) => `istd.packet_path == PSA_PacketPath_t.${path}`;
const CLONE = "ostd.clone = true; ostd.clone_session_id = (CloneSessionId_t)4;";
const SET_CLASS = "ostd.class_of_service = (ClassOfService_t)6;";
const CLASS_AND_INSTANCE = "h.d.b = (bit<8>)istd.class_of_service; h.d.c = (bit<8>)(bit<16>)istd.instance;";
const CARRIED_TO_EGRESS = "h.d.b = normal.v | i2e.v | e2e.v; h.d.c = m.v;";

function addGroup(
  { state: { replication } }: ReturnType<typeof psaSwitch>,
  rid: number,
  ports: number[],
): void {
  replication.createGroup(3);
  replication.associate(3, replication.createNode(rid, ports, []));
}

describe("the way of a packet", () => {
  it("drops unless ingress says otherwise", () => {
    const source = psaSource({}).replace("send_to_port(ostd, (PortId_t)1);", "");
    expect(switchFor(source).send("01020304")).toEqual([]);
  });

  it("drops in ingress and in egress", () => {
    const device = psaSwitch({
      ingress: "if (h.d.a == 1) { ingress_drop(ostd); }",
      egress: "if (h.d.a == 2) { egress_drop(ostd); }",
    });
    expect(["01000000", "02000000", "03000000"].flatMap((packet) => device.send(packet))).toEqual([
      "1:03000000",
    ]);
  });

  it("has ports of 32 bits, none of which drops", () => {
    const device = psaSwitch({ ingress: "send_to_port(ostd, istd.ingress_port);" });
    for (const port of [511, 0xfffffffd]) expect(device.send("01020304", port)).toEqual([`${port}:01020304`]);
  });

  it("parses in egress what ingress deparsed", () => {
    const device = psaSwitch({
      ingressParser: "m.v = (bit<8>)packet.length();",
      ingress: "h.tag = { m.v };",
      egressParser: "h.d.d = (bit<8>)packet.length();",
    });
    expect(device.send("01020304ff")).toEqual(["1:0501020604ff"]);
    expect(device.send("01020304")).toEqual(["1:0401020504"]);
  });

  it("tells each control the error of its own parser", () => {
    const device = psaSwitch({
      ingress: "if (istd.parser_error == error.PacketTooShort) { h.tag = { 0xaa }; }",
      egress: "if (istd.parser_error == error.PacketTooShort) { h.tag = { 0xbb }; }",
    });
    expect(device.send("010203")).toEqual(["1:aa010203"]);
    expect(device.send("01")).toEqual(["1:bbaa01"]);
    expect(device.send("01020304")).toEqual(["1:01020304"]);
  });

  it("stamps virtual time", () => {
    const device = psaSwitch({
      ingress: "h.d.a = (bit<8>)(bit<64>)istd.ingress_timestamp;",
      egress: "h.d.b = (bit<8>)(bit<64>)psa_Timestamp_int_to_header(istd.egress_timestamp);",
    });
    device.state.clock.advance(0x21);
    expect(device.send("00000000")).toEqual(["1:21210000"]);
  });

  it("carries metadata and the class of service to egress", () => {
    const device = psaSwitch({
      ingress: `m.v = m.v + 7; ${SET_CLASS} exit;`,
      ingressDeparser: "if (psa_normal(istd)) { normal.v = 0x10; } i2e.v = 1;",
      egressParser: CARRIED_TO_EGRESS,
      egress: `if (${on("NORMAL_UNICAST")}) { h.d.d = (bit<8>)istd.class_of_service; }`,
    });
    expect([...device.send("00000000"), ...device.send("00000000")]).toEqual(["1:00100706", "1:00100706"]);
  });

  it("gives each replica its own copy and its instance", () => {
    const device = psaSwitch({
      ingress: `multicast(ostd, (MulticastGroup_t)3); m.v = 1; ${SET_CLASS}`,
      egress: `m.v = m.v + 1; if (${on("NORMAL_MULTICAST")}) { h.d.a = m.v; ${CLASS_AND_INSTANCE} }`,
    });
    expect(device.send("00000000")).toEqual([]);
    addGroup(device, 7, [2, 70000]);
    expect(device.send("00000000ff")).toEqual(["2:02060700ff", "70000:02060700ff"]);
  });

  it("clones the packet as it arrived, even when the original is dropped", () => {
    const device = psaSwitch({
      ingress: `m.v = 7; h.d.a = 9; ostd.drop = h.d.d == 1; ${CLONE}`,
      ingressDeparser: "if (psa_clone_i2e(istd)) { i2e.v = 0x20; } if (psa_normal(istd)) { normal.v = 1; }",
      egressParser: `${CARRIED_TO_EGRESS} h.d.d = ${on("CLONE_I2E")} ? 8w0xcc : 8w0;`,
    });
    expect(device.send("01020301")).toEqual([]);
    device.state.replication.setCloneSession(4, { port: 8 });
    expect(device.send("01020301")).toEqual(["8:012000cc"]);
    expect(device.send("01020300")).toEqual(["8:012000cc", "1:09010700"]);
  });

  it("clones to a group, with class of service 0", () => {
    const device = psaSwitch({ ingress: `${CLONE} ${SET_CLASS}`, egress: CLASS_AND_INSTANCE });
    addGroup(device, 7, [2, 3]);
    device.state.replication.setCloneSession(4, { group: 3 });
    expect(device.send("01020304")).toEqual(["2:01000704", "3:01000704", "1:01060004"]);
  });

  it("clones with the class of service, the instances and the length of a session that has them", () => {
    const device = psaSwitch({ ingress: `${CLONE} ${SET_CLASS}`, egress: CLASS_AND_INSTANCE });
    const session = { replicas: [{ port: 2, rid: 9 }], classOfService: 3, maxLength: 5 };
    device.state.replication.setCloneSession(4, session);
    expect(device.send("010203040506")).toEqual(["2:0103090405", "1:010600040506"]);
  });

  it("recirculates a clone, with the metadata of each path", () => {
    const device = psaSwitch({
      ingressParser: "h.d.a = recirculated.v;",
      ingress: `if (${on("NORMAL")}) { ${CLONE} ostd.drop = true; }`,
      ingressDeparser: "i2e.v = 7;",
      egressParser: "m.v = i2e.v;",
      egressDeparser: "recirculated.v = m.v + 1;",
    });
    device.state.replication.setCloneSession(4, { port: 0xfffffffa });
    expect(device.send("01020304")).toEqual(["1:08020304"]);
  });

  it("clones the packet as egress deparsed it", () => {
    const device = psaSwitch({
      ingress: "m.v = 7;",
      egressParser: CARRIED_TO_EGRESS,
      egress: `h.d.a = h.d.a + 1; if (!(${on("CLONE_E2E")})) { ${CLONE} ostd.drop = h.d.d == 1; }`,
      egressDeparser: "if (psa_clone_e2e(istd)) { e2e.v = 0x30; }",
    });
    device.state.replication.setCloneSession(4, { port: 8 });
    expect(device.send("01020300")).toEqual(["1:02000700", "8:03300000"]);
    expect(device.send("01020301")).toEqual(["8:03300001"]);
  });

  it("resubmits the packet as it arrived, without its port, unless it is dropped", () => {
    const device = psaSwitch({
      ingressParser: "h.d.b = resubmitted.v | recirculated.v | m.v;",
      ingress: `h.d.a = h.d.a + 1; m.v = 7; h.d.c = (bit<8>)(bit<32>)istd.ingress_port;
        if (${on("NORMAL")}) { ostd.resubmit = true; ostd.drop = h.d.d == 1; }
        else { assert(${on("RESUBMIT")}); }`,
      ingressDeparser: "if (psa_resubmit(istd)) { resubmitted.v = 0x40; }",
    });
    expect(device.send("01020300", 5)).toEqual(["1:02400000"]);
    expect(device.send("01020301", 5)).toEqual([]);
  });

  it("recirculates the packet as egress deparsed it", () => {
    const device = psaSwitch({
      ingressParser: "h.d.b = resubmitted.v | recirculated.v | m.v;",
      ingress: `m.v = 7; h.d.c = (bit<8>)(bit<32>)istd.ingress_port;
        if (!(${on("RECIRCULATE")})) { send_to_port(ostd, PSA_PORT_RECIRCULATE); }`,
      egress: "h.d.a = h.d.a + 1;",
      egressDeparser: "if (psa_recirculate(istd, edstd)) { recirculated.v = 0x50; } else { h.d.d = 9; }",
    });
    expect(device.send("01020304")).toEqual(["1:0350fa09"]);
  });

  it("fails a packet that never leaves", () => {
    expect(() => psaSwitch({ ingress: "ostd.resubmit = true;" }).send("01020304")).toThrow("loops for ever");
  });

  it("traces stages, copies, drops and outputs", () => {
    const pipeline = loadSource(psaSource({ ingress: `${CLONE} ingress_drop(ostd);` }));
    const state = new SwitchState(pipeline, 0);
    state.replication.setCloneSession(4, { port: 8 });
    const ignore = () => undefined;
    const datapath = pipeline.compile({ trace: true })(state, {
      transmit: ignore,
      log: ignore,
      digest: ignore,
    });
    datapath.process(0, Uint8Array.of(1, 2, 3, 4));
    const outline = (journey: Journey): unknown[] =>
      journey.flatMap((step) => {
        if (step.kind === "fork") return [{ [step.reason]: outline(step.journey) }];
        if (step.kind === "stage") return [step.name];
        return step.kind === "drop" || step.kind === "output" ? [step.kind as unknown] : [];
      });
    expect(outline(datapath.journey)).toEqual([
      ...["ingress parser", "ingress", "ingress deparser"],
      { clone: ["egress parser", "egress", "egress deparser", "output"] },
      "drop",
    ]);
  });
});

describe("other architectures", () => {
  it("are told which ones run", () => {
    const source = "control C() { apply {} } control T(); package Other(T t); Other(C()) main;";
    expect(() => loadSource(source)).toThrow(
      expect.objectContaining({
        diagnostics: [expect.objectContaining({ hint: "stf runs v1model (V1Switch) and PSA (PSA_Switch)" })],
      }),
    );
  });

  it("include the drafts of PSA", () => {
    const source = "control C() { apply {} } control T(); package PSA_Switch(T t); PSA_Switch(C()) main;";
    expect(() => loadSource(source)).toThrow("this is not the PSA that stf runs");
  });
});
