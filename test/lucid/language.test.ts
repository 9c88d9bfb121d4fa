import { describe, expect, it } from "vitest";
import { GO, printedBy, run, traceOf } from "./harness.js";

describe("expressions", () => {
  it.each([
    ["200w8 + 100", "44"],
    ["200w8 |+| 100", "255"],
    ["3w8 - 4", "255"],
    ["3w8 |-| 4", "0"],
    ["-1w4", "15"],
    ["~5w4", "10"],
    ["6 ^^ 3", "5"],
    ["1w4 ^ 2w8", "258"],
    ["1 + 2 & 2", "3"],
    ["1 << 4 >> 1", "8"],
    ["1 <<< 0xffffffff", "0"],
    ["17<<4>>", "1"],
    ["(int<4>)0x1234", "4"],
    ["0xabcd[11:4]", "188"],
    ["0xffffffffffffffffffw80 + 1", String(2n ** 72n)],
    ["hash<12>(1, 1w4, 2w8)", "258"],
    ["hash<16>(checksum, 0x4500w16, 0xf000ffffw32)", String(0xffff - 0x3501)],
  ])("%s is %s", (expression, value) => {
    expect(printedBy(`event go() { printf("%d", ${expression}); }`)).toEqual([value]);
  });

  it("evaluates both sides of &&", () => {
    const source = `fun bool loud() { printf("called"); return true; }
      event go() { printf("%b", false && loud()); }`;
    expect(printedBy(source)).toEqual(["called", "false"]);
  });

  it("compares, copies and flattens records and vectors", () => {
    const source = `type point = { int x; int<8>[2] ys; }
      event show(point p) { skip; }
      event go() {
        point p = { ys = [2; 3]; x = 1 };
        point q = { p with x = 5 };
        printf("%b %b", p == q, p#ys == q#ys);
        generate show(q);
      }`;
    expect(traceOf(source).slice(1)).toEqual([
      "false true",
      "t=600: Handling event show(5,2,3) at switch 0, port 196",
    ]);
  });
});

describe("statements", () => {
  it("matches numbers, constants, bit patterns and events", () => {
    const source = `const int<4> NINE = 9;
      event pair(int a, int b);
      event other();
      fun int kind(int<4> x) {
        match x with | 1 -> { return 1; } | NINE -> { return 2; } | 0b1**0 -> { return 3; } | _ -> { return 4; }
      }
      event go() {
        printf("%d %d %d %d", kind(1), kind(9), kind(12), kind(13));
        match pair(3, 4) with | other() -> { skip; } | pair(int a, int b) -> { printf("%d", a + b); }
      }`;
    expect(printedBy(source)).toEqual(["1 2 3 4", "7"]);
  });

  it("returns from inside a loop, and ends a local with its block", () => {
    const source = `fun int find(int['n] items, int wanted) {
        for (i < 'n) { if (items[i] == wanted) { return size_to_int(i); } }
        return size_to_int('n);
      }
      event go() { int x = 6; if (true) { int x = 7; } printf("%d %d", find([5; 6; 6], x), find([1], x)); }`;
    expect(printedBy(source)).toEqual(["1 1"]);
  });
});

describe("polymorphism", () => {
  it("runs a function at the width of each call", () => {
    const source = `fun int<'a + 'a> doubled(int<'a> x) { return (x + 1) ^ x; }
      event go() { printf("%d %d", doubled(15w4), doubled(15w8)); }`;
    expect(printedBy(source)).toEqual([`15 ${16 * 256 + 15}`]);
  });

  it("gives a handler the sizes of its event's globals, and names the event after them", () => {
    const source = `global Array.t<4> small = Array.create(1);
      global Array.t<8> large = Array.create(1);
      event fill(Array.t<'w> array);
      event go() { generate fill(small); generate fill(large); }
      handle fill(Array.t<'v> array) { Array.set(array, 0, 255); }`;
    expect(run(source)).toEqual(
      expect.arrayContaining([
        "t=600: Handling event fill_small() at switch 0, port 196",
        "small(0) : [15u4]",
        "large(1) : [255u8]",
      ]),
    );
  });
});

describe("declarations", () => {
  it("chooses a module by a symbolic, and reads symbolic sizes, records and vectors", () => {
    const source = `symbolic size width; symbolic bool fast;
      type limits = { int<width>[2] both; }
      symbolic limits given;
      module Fast { const int SPEED = 9; }
      module Slow { const int SPEED = 1; }
      module Chosen = Fast if fast else Slow;
      event go() { printf("%d %d", Chosen.SPEED, given#both[1]); }`;
    const symbolics = { sizes: { width: 4 }, symbolics: { fast: false, given: { both: [1, 18] } } };
    expect(printedBy(source, GO, { "main.symb": symbolics })).toEqual(["1 2"]);
  });

  it("reaches through nested interfaces", () => {
    const source = `module Outer : { module Inner : { size w; type t; fun t make(int<'a> x); fun int open(t v); event e(); } } {
        module Inner {
          size w = 8;
          type t = int
          fun t make(int<'b> x) { return (int)(x + 1); }
          fun int open(t v) { return v; }
          event e() { skip; }
        }
      }
      event go() { printf("%d", Outer.Inner.open(Outer.Inner.make(3w2))); generate Outer.Inner.e(); }`;
    expect(traceOf(source).slice(1)).toEqual([
      "0",
      "t=600: Handling event Outer_Inner_e() at switch 0, port 196",
    ]);
  });

  it("reads each included file once, the last one first", () => {
    const files = {
      "a.dpt": `include "b.dpt" global Counter.t<8> a = Counter.create(1);`,
      "b.dpt": `include "main.dpt" global Counter.t<8> b = Counter.create(2);`,
      "c.dpt": `include "b.dpt" global Counter.t<8> c = Counter.create(3);`,
    };
    const stages = run(`include "a.dpt" include "c.dpt" event go() { skip; }`, GO, files);
    expect(stages.filter((line) => line.includes("u8"))).toEqual([
      "b(0) : [2u8]",
      "c(1) : [3u8]",
      "a(2) : [1u8]",
    ]);
  });
});

describe("state", () => {
  it("runs memops of two, three and four parameters", () => {
    const source = `global Array.t<8> one = Array.create(1);
      global Array.t<8> two = Array.create(1);
      global PairArray.t<8> pair = PairArray.create(1);
      memop plus(int<'a> m, int<'a> x) { return m + x; }
      memop raise(int<'a> m, int<'a> x, int<'a> y) { bool b = m < x; if (b) { cell1 = x; } if (!b) { return m; } }
      memop shift(int<'a> m, int<'a> n, int<'a> x, int<'a> y) {
        if (true) { cell1 = x; } if (true) { cell2 = m + y; } if (true) { return cell2; }
      }
      event go() {
        printf("%d %d %d", Array.update(one, 0, plus, 1, plus, 5), Array.update_complex(two, 0, raise, 4, 0, 99),
          PairArray.update(pair, 0, shift, 7, 1, 99));
      }`;
    const lines = run(source, { events: [...GO.events, ...GO.events] });
    expect(lines).toEqual(
      expect.arrayContaining([
        "1 99 1",
        "6 4 8",
        "one(0) : [10u8]",
        "two(1) : [4u8]",
        "pair(2) : [(7u8, 8u8)]",
      ]),
    );
  });

  it("looks up masked keys, with several values of data", () => {
    const source = `type key = { int<8> a; bool b; }
      action int sum(int x, int y)(int z) { return x + y + z; }
      global Table.t<<key, (int, int), int, int>> table = Table.create(2, [sum], sum, (0, 0));
      event go() {
        Table.install_ternary<unordered>(table, {a = 16; b = true}, {a = 0xf0; b = true}, sum, (10, 20));
        printf("%d", Table.lookup<unordered>(table, {a = 17; b = true}, 1));
        printf("%d", Table.lookup(table, {a = 17; b = false}, 1));
      }`;
    expect(printedBy(source)).toEqual(["31", "1"]);
    expect(run(source)).toContain("{key: ((16,240),(true,true)); action: sum(10,20)}");
  });

  it("takes the older syntax of tables", () => {
    const source = `action_constr hit(int x) = { return action int _(int a) { return x + a; }; };
      action_constr miss() = { return action int _(int a) { return 0; }; };
      table_type t = { key_type: (int<8>, int<4>) arg_type: (int) ret_type: int }
      global t table = table_create<t>((hit, miss), 8, miss());
      event look(int<8> a, int<4> b) { printf("%d", table_match(table, (a, b), (1))); }
      event go() {
        table_install(table, { (5, 0b1**0) -> hit(10) });
        table_install(table, { (7 &&& 3, _) -> hit(20) });
        generate look(5, 12); generate look(3, 1); generate look(5, 1);
      }`;
    expect(printedBy(source)).toEqual(["11", "21", "0"]);
  });
});

describe("parsers", () => {
  const ETHERNET = "000000000001000000000002";
  const packets = (...all: string[]) => ({ events: all.map((bytes) => ({ type: "packet", bytes })) });

  it("reads, skips, drops, calls on, and leaves tagged events to Lucid's parser", () => {
    const source = `type eth_t = { int<48> to; int<48> from; int<16> kind; }
      event note@7(int<8> n) { skip; }
      packet event frame(eth_t eth, Payload.t rest) { generate_port(3, this); }
      parser inner(bitstring pkt, eth_t eth) { skip(int<8>, pkt); eth#kind = 0xbeef; generate frame(eth, Payload.parse(pkt)); }
      parser main(bitstring pkt) {
        eth_t eth = read(pkt);
        match eth#kind with | LUCID_ETHERTY -> { do_lucid_parsing(pkt); } | 0 -> { drop; } | _ -> { inner(pkt, eth); }
      }`;
    const lines = run(source, packets(`${ETHERNET}029a000705`, `${ETHERNET}0000`, `${ETHERNET}0800aabb`));
    expect(lines.filter((line) => /Handling|bits/.test(line))).toEqual([
      "t=0: Handling event note(5) at switch 0, port 0",
      "t=2: Handling packet event frame(1,2,48879,bb) at switch 0, port 0",
      `bits(${ETHERNET}beefbb) at port 3, t=602`,
    ]);
  });

  it("supplies a parser for a program without one", () => {
    expect(
      traceOf("event a() { skip; } event b(int<8> n) { skip; }", packets(`${ETHERNET}029a000209`))[1],
    ).toContain("b(9)");
    expect(traceOf("packet event p(int<4> a, int<12> b) { skip; }", packets("1002"))[1]).toContain("p(1,2)");
  });
});
