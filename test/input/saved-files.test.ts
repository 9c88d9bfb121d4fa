import { execFileSync } from "node:child_process";
import { readFileSync, truncateSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { recordFile } from "../../src/run/record/record-file.js";
import { loadTestFile } from "../../src/run/traces/load-test-file.js";
import { folderWith, PROGRAM, stf } from "../cli/command.js";
import { outcomeOf } from "./outcome.js";

const utf8 = (text: string) => Buffer.from(text);
const latin1 = (text: string) => Buffer.from(text, "latin1");
const utf16 = (text: string) => Buffer.from(text, "utf16le");

/** Each sample has NOTE in its comments. */
const WAYS_TO_SAVE: Record<string, (text: string) => Buffer> = {
  "a byte-order mark": (text) => utf8(`\ufeff${text}`),
  "UTF-16": (text) => utf16(`\ufeff${text.replaceAll("NOTE", "转发")}`),
  "UTF-16 without a mark": (text) => utf16(text),
  "big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
  "big-endian UTF-16 without a mark": (text) => utf16(text).swap16(),
  CRLF: (text) => utf8(text.replaceAll("\n", "\r\n")),
  CR: (text) => utf8(text.replaceAll("\n", "\r")),
  tabs: (text) => utf8(text.replaceAll(" ", "\t")),
  "non-breaking spaces": (text) => utf8(text.replaceAll(" ", "\u00a0")),
  "non-breaking spaces in Latin-1": (text) => latin1(text.replaceAll(" ", "\u00a0")),
  "thin and wide spaces": (text) => utf8(text.replaceAll(" ", "\u2009\u3000\u2003")),
  "spaces without width": (text) => utf8(text.replaceAll("\n", "\u200b\n\ufeff")),
  "Latin-1 comments": (text) => latin1(text.replaceAll("NOTE", "Größe für café")),
  "a Latin-1 comment after a mark": (text) => latin1(`\xef\xbb\xbf${text.replaceAll("NOTE", "é")}`),
  "Chinese comments": (text) => utf8(text.replaceAll("NOTE", "转发，“端口”")),
  // The last character ends in the byte of a backslash.
  "GBK comments and spaces": (text) =>
    latin1(text.replaceAll("NOTE", "\xd7\xaa\xb7\xa2\xd5\x5c").replaceAll(" ", "\xa1\xa1")),
  "no final newline": (text) => utf8(text.trimEnd()),
};

const P4_14 = `// NOTE
header_type h_t { fields { port : 8; value : 8; } }
header h_t h;
parser start { extract(h); return ingress; }
action to(port) { modify_field(standard_metadata.egress_spec, port); }
table t { reads { h.value : exact; } actions { to; } }
control ingress { apply(t); }
`;
const COMMANDS = "# NOTE\ntable_add t to 7 => 3\n";
const SCRIPT = "# NOTE\ninclude commands.txt\npacket 1 0107 # NOTE\nexpect 3 0107 $\n";

describe.each(Object.entries(WAYS_TO_SAVE))("files with %s", (_, save) => {
  test.each([`// NOTE\n${PROGRAM.replace("value {}", "{}")}`, P4_14])(
    "run as clean ones do (%#)",
    async (program) => {
      const files = { "t.p4": save(program), "commands.txt": save(COMMANDS), "t.stf": save(SCRIPT) };
      expect(await outcomeOf(files)).toBe("passed");
      expect(await outcomeOf({ ...files, "t.stf": save(SCRIPT.replace("3 0107", "3 0108")) })).toMatch(
        /^failed/,
      );
    },
  );
});

test.each(Object.entries(WAYS_TO_SAVE))(
  "recording keeps the other bytes of a file with %s",
  async (_, save) => {
    // The new statement has plain spaces, whatever the others are.
    const around = (statement: string) =>
      save(`# NOTE\npacket 1 0207\n  ${statement.replaceAll(" ", "\x01")} # NOTE\n# NOTE\n`).map((byte) =>
        byte === 1 ? 0x20 : byte,
      );
    const folder = folderWith({ "t.p4": PROGRAM, "t.stf": Buffer.from(around("expect 2 0000")) });
    const file = path.join(folder, "t.stf");
    await recordFile(file, await loadTestFile(file, { seed: 0 }, { includePaths: [], defines: [] }));
    expect(readFileSync(file).toString("hex")).toBe(Buffer.from(around("expect 2 same")).toString("hex"));
  },
);

test.each([
  ["NFC", "NFD"],
  ["NFD", "NFC"],
])("a path written in %s finds a folder named in %s", async (written, onDisk) => {
  const folder = "mes données";
  const files = {
    [`${folder}/é.p4`.normalize(onDisk)]: PROGRAM,
    "t.p4": `#include "${folder}/é.p4"`.normalize(written),
    [`${folder}/c.txt`.normalize(onDisk)]: COMMANDS,
    "t.stf": SCRIPT.replace("commands.txt", `"${folder}/c.txt"`.normalize(written)),
  };
  expect(await outcomeOf(files)).toBe("passed");
});

test.each(["0x02 0xAB", "0X02ab", "02:aB", "02AB"])("hex may be pasted as %s", async (hex) => {
  expect(await outcomeOf({ "t.stf": `packet 1 ${hex}\nexpect 2 02ab $` })).toBe("passed");
});

test("text keeps its odd spaces", async () => {
  const script = 'packet\u00a01 0200 text("\\") text("\u00a0\u3000")\nexpect 2 0200 5c c2a0 e38080 $';
  expect(await outcomeOf({ "t.stf": script })).toBe("passed");
});

test("a log message keeps its odd spaces", () => {
  const files = {
    "t.p4": PROGRAM.replace("value {}", "value\u00a0{}"),
    "t.stf": "packet 1 02fe\nexpect 2 02fe",
  };
  expect(stf(folderWith(files), "run", "t.stf", "--reporter", "json").stdout).toContain("value\\u00a0254");
});

test.each([
  ["t.stf", "packet 1 0200 text(“hi”)", "smart"],
  ["t.stf", latin1("test \x93a\x94 {\n}"), "smart"],
  ["t.stf", "packet 1 IPv4（ttl: 3）", "full-width character: type \\("],
  ["t.stf", "add t value：7 to(port:3)", "full-width character: type :"],
  ["t.stf", "table_add t to ７ => 3", "full-width character: type 7"],
  ["t.stf", "pac\u200bket 1 00", "invisible character \\(U\\+200B"],
  ["t.stf", "p\u0430cket 1 00", "Cyrillic"],
  ["t.stf", latin1('packet 1 text("\xc4\xe3\xba\xc3")'), "encoding is not UTF-8"],
  ["t.p4", PROGRAM.replace("t.apply();", "t.apply()；"), "full-width character: type ;"],
  ["t.p4", PROGRAM.replace('"value {}"', "“value {}”"), "smart"],
  ["t.p4", P4_14.replace(", port", ", port – 1"), "dash"],
  ["t.p4", latin1(`// \x95\x5c\n${PROGRAM}`), "ends in a backslash"],
  ["t.stf", "\x1b[32mpacket 1 0200\x1b[0m", "colour codes"],
  ["t.json", '{ "header_types": [],\n}', "unexpected '}'; remove the comma"],
  ["t.json", "// exported\n{}", "no comments"],
  ["t.json", "{ 'a': 1 }", "double quotes"],
  ["t.json", "\n", "the file is empty"],
  ["t.json", "{ “header_types”: [] }", "smart"],
  ["t.stf", Buffer.from("\xff\xfe\0\0p\0\0\0", "latin1"), "not a text file"],
])("what is ambiguous in %s is named (%#)", async (name, content, cause) => {
  const script = name === "t.json" ? "program t.json" : "packet 1 0200";
  expect(await outcomeOf({ "t.stf": script, [name]: content })).toMatch(new RegExp(`^error.*${cause}`, "s"));
});

describe.skipIf(process.platform === "win32")("what is no ordinary file", () => {
  test("is refused if it is endless or huge", () => {
    const folder = folderWith({
      "t.p4": PROGRAM,
      "t.stf": "include /dev/zero\ninclude huge.stf",
      "huge.stf": "",
    });
    truncateSync(path.join(folder, "huge.stf"), 2 ** 29);
    expect(stf(folder, "run", "t.stf").stdout.match(/larger than the limit of 256 MiB/g)).toHaveLength(2);
  });

  test("is refused if it is a pipe without a writer", () => {
    const folder = folderWith({ "t.p4": PROGRAM, "t.stf": "include pipe" });
    execFileSync("mkfifo", [path.join(folder, "pipe")]);
    expect(stf(folder, "run", "t.stf").stdout).toContain("a pipe to which nothing is written");
  });
});
