import { describe, expect, it } from "vitest";
import { switchFor, type Parts } from "../../harness.js";

/** The bytes that leave for one packet. */
function run(parts: Parts, packet = "01020304"): string {
  return switchFor(parts).send(packet).join(" ").replace(/^0:/, "");
}

const BUMP = "bit<8> bump(inout bit<8> x) { x = x + 1; return x; }";

describe("order of evaluation", () => {
  it("reads a left operand before a call on the right changes it", () => {
    expect(run({ declarations: BUMP, ingress: "h.d.d = h.d.a + bump(h.d.a);" })).toBe("02020303");
  });

  it("keeps the results of two calls of one function apart", () => {
    expect(run({ declarations: BUMP, ingress: "h.d.d = bump(h.d.a) * 16 + bump(h.d.a);" })).toBe("03020323");
  });

  it("skips the side effects of operands that are not chosen", () => {
    const ingress = `if (h.d.a == 0 && bump(h.d.b) == 0) { h.d.a = 9; }
      h.d.d = h.d.a == 1 ? bump(h.d.c) : bump(h.d.b);`;
    expect(run({ declarations: BUMP, ingress })).toBe("01020404");
  });

  it("locates the target of an assignment first, and once", () => {
    const ingress = `h.s[0] = { 5 }; h.s[1] = { 6 }; h.s[2] = { 7 };
      h.s[h.d.a].v = bump(h.d.a); h.d.b = 1; h.s[bump(h.d.b)].v += 16;`;
    expect(run({ declarations: BUMP, headers: "byte_t[3] s;", ingress })).toBe("02020304050217");
  });

  it("builds a whole value before it overwrites its own parts", () => {
    expect(run({ ingress: "h.d = { h.d.d, h.d.c, h.d.b, h.d.a };" })).toBe("04030201");
  });
});

describe("calls", () => {
  it("copies in and out when arguments overlap", () => {
    const declarations =
      "control Both(inout bit<8> x, in bit<8> y, out bit<8> z) { apply { x = 9; z = y; } }";
    expect(run({ declarations, ingress: "Both.apply(h.d.a, h.d.a, h.d.d);" })).toBe("09020301");
  });

  it("copies out from left to right", () => {
    const locals = "action two(inout bit<8> x, inout bit<8> y) { y = 8; x = 7; }";
    expect(run({ locals, ingress: "two(h.d.a, h.d.a);" })).toBe("08020304");
  });

  it("copies out after exit, and still runs egress", () => {
    const locals = "action leave(inout bit<8> x) { x = 7; exit; }";
    expect(run({ locals, ingress: "leave(h.d.a); h.d.b = 0;", egress: "h.d.c = 0;" })).toBe("07020004");
  });

  it("starts an out header invalid", () => {
    const declarations = "control Lose(out data_t d) { apply { } }";
    expect(run({ declarations, ingress: "Lose.apply(h.d);" }, "01020304ff")).toBe("ff");
  });

  it("writes back to a slice", () => {
    expect(run({ locals: "action f(out bit<4> x) { x = 0xf; }", ingress: "f(h.d.b[5:2]);" })).toBe(
      "013e0304",
    );
  });

  it("starts variables afresh for each packet", () => {
    const device = switchFor({ ingress: "bit<8> x; if (h.d.a == 1) { x = 5; } h.d.d = x;" });
    expect([...device.send("01000000"), ...device.send("02000009")]).toEqual(["0:01000005", "0:02000000"]);
  });
});

describe("loops", () => {
  it("breaks and continues, also from inside a switch", () => {
    const ingress = `for (bit<8> i = 0; i < 9; i += 1) {
      switch (i) { 1: { continue; } 4: { break; } }
      h.d.d = h.d.d + 16;
    }`;
    expect(run({ ingress })).toBe("01020334");
  });

  it("fails a loop that never ends", () => {
    expect(() => run({ ingress: "for (bit<8> i = 0; i <= 255; i += 1) { h.d.a = i; }" })).toThrow(
      /loops for ever/,
    );
  });

  it("fails a parser that never ends", () => {
    const states = "state start { transition select(std.ingress_port) { 0: start; default: accept; } }";
    expect(() => run({ states })).toThrow(/loops for ever/);
  });
});

describe("stacks and unions", () => {
  const headers = "byte_t[3] s;";
  const states = `state start { packet.extract(h.d); transition more; }
    state more { packet.extract(h.s.next); transition select(h.s.last.v) { 0: accept; default: more; } }`;

  it("pushes and pops", () => {
    expect(run({ headers, states, ingress: "h.s.push_front(1); h.s[0] = { 9 };" }, "01020304 050600")).toBe(
      "01020304090506",
    );
    expect(run({ headers, states, ingress: "h.s.pop_front(2);" }, "01020304 050600")).toBe("0102030400");
    expect(run({ headers, states, ingress: "h.s.pop_front(7);" }, "01020304 050600")).toBe("01020304");
  });

  it("reads 0 and loses writes at an index out of range", () => {
    const ingress = "h.s[h.d.c].v = 9; h.d.a = h.s[h.d.c].v; h.s[h.d.d].setValid();";
    expect(run({ headers, states, ingress }, "01020304 050600")).toBe("00020304050600");
  });

  it("rejects when the stack is full", () => {
    const ingress = "h.d.a = (bit<8>)(bit<1>)(std.parser_error == error.StackOutOfBounds);";
    expect(run({ headers, states, ingress }, "00020304 05060708")).toBe("0102030405060708");
  });

  it("keeps one member of a union valid", () => {
    const declarations = "header_union U { byte_t one; data_t four; }";
    const ingress = "h.u.four = h.d; h.u.one = { 9 }; h.u.four.setInvalid();";
    expect(run({ declarations, headers: "U u;", ingress })).toBe("0102030409");
  });

  it("takes invalid headers as equal, whatever they held", () => {
    const ingress =
      "byte_t x = { 1 }; byte_t y = { 2 }; x.setInvalid(); y.setInvalid(); if (x == y) { h.d.a = 0; }";
    expect(run({ ingress })).toBe("00020304");
  });
});

describe("varbit", () => {
  const parts: Parts = {
    declarations: "header options_t { bit<4> before; varbit<16> data; bit<4> after; }",
    headers: "options_t o;",
    states: "state start { packet.extract(h.d); packet.extract(h.o, (bit<32>)h.d.a); transition accept; }",
    ingress: `h.o.after = ~h.o.after;
      switch (std.parser_error) {
        error.PacketTooShort: { h.d.d = 1; }
        error.HeaderTooShort: { h.d.d = 2; }
        error.ParserInvalidArgument: { h.d.d = 3; }
      }`,
  };

  it.each([
    ["00000000 1234", "000000001d34"],
    ["08000000 1234", "08000000123b"],
    ["10000000 12345678", "1000000012345978"],
    ["10000000 1234", "100000011234"],
    ["18000000 12345678", "1800000212345678"],
    ["04000000 1234", "040000031234"],
  ])("%s gives %s", (packet, expected) => {
    expect(run(parts, packet)).toBe(expected);
  });
});

describe("the text of a program", () => {
  it("never becomes code", () => {
    const locals = `@name("\\"); throw 1; //") action a() { log_msg("\${1} \`\\"); throw 1; {}", { h.d.a }); }
      @name("*/ throw 1; /*") table t { actions = { a; } default_action = a; }`;
    const device = switchFor({ locals, ingress: "t.apply();" });
    expect(device.send("01020304")).toEqual(["0:01020304"]);
    expect(device.messages[0]).toMatch(/throw 1; 1$/);
  });
});
