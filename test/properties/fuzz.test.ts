import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, it } from "vitest";
import { folderWith, ROOT, stf } from "../cli/command.js";

const ROUTER = readFileSync(path.join(ROOT, "stf/router.p4"), "utf8");

function fuzz(program: string, rules: readonly string[], seed = 0) {
  const folder = folderWith({ "t.p4": program, "rules.stf": rules.join("\n") });
  const flags = ["--setup", "rules.stf", "--runs", "6000", "--jobs", "1", "--out", "found"];
  return { folder, ...stf(folder, "fuzz", "t.p4", ...flags, "--seed", String(seed)) };
}

const CARELESS_ROUTER = ROUTER.replace(" && hdr.ipv4.ttl > 1", "");
const RARE_RULES = [
  'property "expired" when in.ipv4.srcAddr == 10.1.2.3 && in.IPv4.id + 1 == 0x7777 && in.ipv4.ttl == 0',
  "  then out.ipv4.ttl == 0",
  'property "ARP" when valid(in.ARP) || in.Ethernet.type == 0x1234 then dropped',
];

it("finds a violation behind constants of the property, in a test that passes once the program is mended", () => {
  const { folder, status, stdout } = fuzz(CARELESS_ROUTER, RARE_RULES);
  expect(stdout).toContain('FOUND rules.stf:1  the property "expired" does not hold');
  expect(stdout).toMatch(/"ARP" +held for/);
  expect(status).toBe(1);
  expect(readdirSync(path.join(folder, "found"))).toHaveLength(1);

  const before = stf(folder, "run", "found");
  expect(before.stdout).toContain('the property "expired" does not hold');
  expect(before.status).toBe(1);
  writeFileSync(path.join(folder, "t.p4"), ROUTER);
  expect(stf(folder, "run", "found").status).toBe(0);
});

it.each([6, 22])(
  "puts right the checksum of the first packet that meets a condition, with seed %i",
  (seed) => {
    expect(fuzz(CARELESS_ROUTER, RARE_RULES, seed).stdout).toContain("FOUND rules.stf:1");
  },
);

it("passes only if every property has applied", () => {
  const sound = 'property "expired" when in.ipv4.ttl == 0 then dropped';
  expect(fuzz(ROUTER, [sound]).status).toBe(0);
  const { status, stdout } = fuzz(ROUTER, [sound, 'property "never" when outputs == 9 then dropped']);
  expect(stdout).toContain("1 property never applied; no finding");
  expect(status).toBe(1);
});
