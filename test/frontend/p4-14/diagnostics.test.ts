import { expect, test } from "vitest";
import { folderWith, PROGRAM, stf } from "../../cli/command.js";
import { diagnosticsOf, HEADERS, PARSER, running } from "./programs.js";

/** `^` marks where the one diagnostic points. */
function expectOne(marked: string, severity: string, cause: string): void {
  const found = diagnosticsOf(marked.replace("^", ""));
  const message: unknown = expect.stringContaining(cause);
  expect(found).toMatchObject([{ severity, line: 1, column: marked.indexOf("^") + 1, message }]);
}

test.each([
  ["modify_field(^e.a, 1);", "no header or metadata 'e'"],
  ["modify_field(d.^e, 1);", "'d' has no field 'e'"],
  ["modify_field(d.a, ^port);", "no value 'port'"],
  ["modify_field(^1, 1);", "a field is needed"],
  ["modify_field(d.a, ^x);", "not a number"],
  ["modify_field(s[^3].v, 1);", "from 0 to 2"],
  ["modify_field(^s.v, 1);", "is a stack"],
  ["modify_field(s[^next].v, 1);", "only in 'extract'"],
  ["modify_field(d.a, ^current(0, 8));", "only in a parser"],
  ["modify_field(d.a, ^latest.a);", "needs an 'extract'"],
  ["modify_field(d.a, d.b / ^d.c);", "divisor"],
  ["modify_field(d.a, ^0xg);", "not a number"],
  ["^modify_field(d.a);", "takes 2 or 3 arguments"],
  ["^modify_feld(d.a, 1);", "no action or primitive"],
  ["add_header(^m);", "is metadata"],
  ["^copy_header(d, x);", "another type"],
  ["push(^d, 1);", "not a header stack"],
  ["push(s, ^d.a);", "must be a constant"],
  ["count(^c, 1);", "no counter 'c'"],
  ["resubmit(^l);", "no field list 'l'"],
  ["^clone_i2i(1);", "BMv2 does not have"],
  ["^do_t();", "calls itself"],
])("in an action, %s is refused", (calls, cause) => expectOne(running(calls), "error", cause));

test.each([
  ["header ^nope_t h;", "no header type"],
  ["header byte_t ^x;", "appears twice"],
  ["metadata byte_t ^standard_metadata;", "reserved"],
  ["header_type h_t { fields { f : 8; ^f : 8; } }", "appears twice"],
  ["header_type h_t { fields { f : ^0; } }", "from 1 to"],
  ["header_type h_t { fields { ^f : *; } } header h_t h;", "needs 'length'"],
  [
    "header_type h_t { fields { f : *; g : 8; } length : ^g; max_length : 4; } header h_t h; parser p { extract(h); return ingress; }",
    "fields before",
  ],
  [
    "header_type h_t { fields { f : 7; } } header h_t h; parser p { ^extract(h); return ingress; }",
    "whole number of bytes",
  ],
  ["parser p { extract(x); ^}", "expected 'return'"],
  ["parser p { return ^q; }", "no parser function or control"],
  ["parser p { return select(d.a) { ^v : p; } }", "no value set"],
  ["field_list l { d.a; ^l; }", "contains itself"],
  ["calculated_field d.a { update ^c; }", "no field list calculation"],
  ["counter c { type : ^frames; }", "expected 'packets'"],
  ["counter ^c { instance_count : 1; }", "lacks the property 'type'"],
  ["counter c { type : bytes; direct : ^u; }", "no table 'u'"],
  ["action a(p, ^p) { }", "appears twice"],
  ["action unused() { modify_field(d.^e, 1); }", "no field"],
  ["table u { ^read { d.a : exact; } }", "no property 'read'"],
  ["table u { reads { d.a : ^best; } } control egress { apply(u); }", "no match kind"],
  ["table u { reads { d.a : lpm; d.b : ^lpm; } } control egress { apply(u); }", "only one 'lpm'"],
  ["table u { actions { ^a; } } control egress { apply(u); }", "no action 'a'"],
  [
    "action a(p) { d.a = p; } table u { default_action : ^a(1, 2); } control egress { apply(u); }",
    "is given 2",
  ],
  ["table u { } control egress { apply(u) { ^a { } } }", "has no action 'a'"],
  ["table u { } control egress { apply(u) { hit { } ^default { } } }", "beside 'hit'"],
  ["control egress { apply(^t); }", "applied in 'ingress' already"],
  ["control egress { ^egress(); }", "calls itself"],
  ["^tabel u { }", "expected a declaration"],
])("%s is refused", (declarations, cause) => expectOne(running("", declarations), "error", cause));

test.each([
  ["table u { actions { ^missing; } }", "no action"],
  ["action a(^p) { } table u { actions { a; } } control egress { apply(u); }", "so it has 8 bits"],
  ["control egress { if (d.a == ^256) { } }", "is cut to the 8 bits"],
  ["control egress { if (^not d.a == 1) { } }", "only the left operand"],
  ["table u { size : 1; ^size : 2; }", "given twice"],
])("%s is warned of", (declarations, cause) => expectOne(running("", declarations), "warning", cause));

test("several errors are reported in the order of their lines, each once", () => {
  const text = `${HEADERS} ${PARSER}
    action inner() { modify_field(d.e, 1); }
    action a() { inner(); inner(); dropp(); }
    table t { reads { etherne.a : exact; } actions { a; } } control ingress { apply(t); }`;
  const found = diagnosticsOf(text);
  expect(found.map(({ line }) => line)).toEqual([2, 3, 4]);
  expect(found[1]?.hint).toBe("did you mean 'drop'?");
});

test("the language is detected, unless --std gives it", () => {
  const folder = folderWith({ "old.p4": running(""), "new.p4": PROGRAM });
  const statusOf = (...args: string[]) => stf(folder, "check", ...args).status;
  expect(statusOf("old.p4", "new.p4")).toBe(0);
  expect(statusOf("--std", "14", "old.p4")).toBe(0);
  expect(statusOf("--std", "p4-16", "old.p4")).toBe(1);
  expect(statusOf("--std", "p4-14", "new.p4")).toBe(1);
  expect(statusOf("--std", "p4-15", "new.p4")).toBe(2);
});
