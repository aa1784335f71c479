import { expect, test } from "vitest";
import { inputFromBytes } from "../../../agent/input/input.ts";
import { exportUci } from "../../../ubus-bindings/uci/write.ts";
import { type Given, options } from "../netjson/document/builders.ts";

const read = (content: string | Buffer, given?: Given) =>
  inputFromBytes(Buffer.from(content), "in", { ...options(given), dsa: true });

const UCI = "package demo\n\nconfig thing 'one'\n\toption note 'caffè ☕ it'\\''s'\n\n";
const NETJSON = `{\n"demo": [{"config_name": "thing", "config_value": "one", "note": "caffè ☕ it's"}]\n}\n`;

const SAVED: Record<string, (text: string) => string | Buffer> = {
  "as it is": (text) => text,
  "with a BOM": (text) => `\ufeff${text}`,
  "with CRLF": (text) => text.replaceAll("\n", "\r\n"),
  "with CR": (text) => text.replaceAll("\n", "\r"),
  "as UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "as UTF-16BE without a BOM": (text) => Buffer.from(text, "utf16le").swap16(),
};

test.each(Object.entries(SAVED))("both text forms mean the same when saved %s", async (_, save) => {
  for (const text of [UCI, NETJSON]) {
    const { target } = await read(save(text));
    expect([...target.packages.values()].map(({ uci }) => exportUci(uci))).toEqual([UCI]);
    expect(target.warnings).toEqual([]);
  }
});

test.each([
  [" \n", "in: it is empty"],
  [`${"\n".repeat(300_000)}x`, "in: it is not NetJSON"],
  ["general:\n  hostname: ap\n", "in: it is not NetJSON, UCI text or a tar.gz"],
  ["\nconfig system\n", "line 2, column 1: no package line"],
  ["package a\nconfig b\n\toption key hunter 22\n", "line 3, column 22: too many arguments"],
  [
    "package a\nconfig b\n\toption c 'd\n\toption e f\n",
    "line 3, column 1: EOF with unterminated '",
  ],
  ["package a\nconfig b\0\n", "line 2, column 9 holds a NUL byte"],
  ["package a\n".padEnd(4 * 1024 * 1024 + 1), "the limit for UCI text is 4 MiB"],
])("bad input %# is refused by its cause", async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});

test("bytes that are not UTF-8 stay in UCI text, with a warning", async () => {
  const { target } = await read(Buffer.from("package a\nconfig b\noption c 'é'\n", "latin1"));
  expect(target.packages.get("a")?.uci.sections[0]?.options.get("c")).toBe("\udce9");
  expect(target.warnings).toEqual([
    expect.stringContaining("line 3, column 11: this is not UTF-8"),
  ]);
});

test("a template is not silently dropped for UCI text", async () => {
  await expect(read(UCI, { templates: [{}] })).rejects.toThrow("--template and --var do not apply");
});

test("what rendering refuses does not show a secret, even in part", async () => {
  const document = { ntp: { id: "{{ k }}" }, belay: { secrets: { k: "/k" } } };
  const refusal = read(JSON.stringify(document), { readSecret: () => "open sesame ".repeat(20) });
  await expect(refusal).rejects.toThrow(/^in: \/ntp\/id: (?!.*sesame)/);
});
