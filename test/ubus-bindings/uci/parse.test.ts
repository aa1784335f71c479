import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { decodeText } from "../../../ubus-bindings/text.ts";
import { parseUci, parseUciExport, UciSyntaxError } from "../../../ubus-bindings/uci/parse.ts";
import { parsePlainText } from "../../../ubus-bindings/uci/plain-text.ts";

const optionsOf = (lines) => [...parseUci("p", `config t s\n${lines}`).sections[0].options];

function attempt(parse) {
  try {
    return parse();
  } catch (error) {
    if (error instanceof UciSyntaxError) return error;
    throw error;
  }
}

describe("parseUci", () => {
  it.each([
    ["joins quoted and bare pieces", `option a x'y z'"\\"!"\\#\n`, [["a", 'xy z"!#']]],
    ["keeps a value that an empty one follows", "option a '1'\noption a ''\n", [["a", "1"]]],
    ["grows an option into a list", "option a '1'\nlist a ''\n", [["a", ["1", ""]]]],
    ["reads CRLF lines", "option a '1'\r\n\r\n", [["a", "1"]]],
    ["keeps a last line that has no newline", "option a '1'2", [["a", "12"]]],
    ["joins the halves of a character", "option a '\udcc3''\udca9'\n", [["a", "é"]]],
    ["ignores trailing NULs", `option a '1'\n${"\0".repeat(4096)}`, [["a", "1"]]],
    ["joins lines where a NUL hides the newline", "option a 1\0lost\n2\n", [["a", "12"]]],
    [
      "resumes after a NUL where libuci's buffer ends",
      `option a 1\0${"x".repeat(20)}23\n`,
      [["a", "123"]],
    ],
  ])("%s", (_, lines, expected) => {
    expect(optionsOf(lines)).toEqual(expected);
  });

  it("names an anonymous section that a lenient read gives a longer type", () => {
    const anonymousAs = (type) =>
      parseUci("p", `config t\nconfig ${type} cfg01b619\n`, { lenient: true }).sections.map(
        (section) => section.anonymous,
      );
    expect([anonymousAs("u"), anonymousAs("uu")]).toEqual([[true], [false]]);
  });

  it("points at the line of an unclosed quote without showing the value", () => {
    const error = attempt(() => optionsOf("\toption key 'hunter's'\n\n\toption b 1\n"));
    expect(error).toMatchObject({ line: 4, startLine: 2 });
    expect(error.message).toBe(
      "Parse error (EOF with unterminated ') at line 4, byte 36, in the statement that begins on line 2",
    );
  });

  it.each([
    ["byte order mark", "\ufeffconfig t\n"],
    ["UTF-16", decodeText(Buffer.from("\ufeffconfig t\n", "utf16le"))],
    ["LF line endings", "config t s\roption a 1\r"],
  ])("says what to change: %s", (advice, text) => {
    expect(() => parseUci("p", text)).toThrow(advice);
  });

  it("reads megabytes of sections, options, items, lines and quotes", () => {
    const count = 50_000;
    const many = (line) => Array.from({ length: count }, (_, index) => line(index)).join("");
    expect(
      parseUci(
        "p",
        many((n) => `config t 's${n}'\n`),
      ).sections,
    ).toHaveLength(count);
    expect(optionsOf(many((n) => `option o${n} '1' ; `))).toHaveLength(count);
    expect(optionsOf(many(() => "\tlist a 'x'\n"))[0][1]).toHaveLength(count);
    expect(optionsOf(`option a '${many(() => "x'\\''\n")}'\n`)[0][1]).toHaveLength(3 * count);
    expect(optionsOf(`option a ${"x".repeat(4 << 20)}\n`)[0][1]).toHaveLength(4 << 20);
  });

  const fragment = fc.oneof(
    fc.constantFrom("config t", "\nconfig t ", "\n\toption a ", "\n\tlist a ", "package ", "'v'\n"),
    fc.constantFrom(..."'\"\\#; \t\r\n\0a-é"),
  );

  it("returns or throws UciSyntaxError on any bytes, and never throws when lenient", () => {
    const piece = fc.oneof(
      fragment.map((text) => Buffer.from(text)),
      fc.uint8Array({ maxLength: 2 }),
    );
    const property = fc.property(fc.array(piece, { size: "medium" }), (pieces) => {
      const text = `config t\n${decodeText(Buffer.concat(pieces))}`;
      const strict = attempt(() => parseUci("p", text));
      const lenient = parseUci("p", text, { lenient: true });
      if (!(strict instanceof UciSyntaxError)) expect(lenient).toEqual(strict);
    });
    fc.assert(property, { seed: 3, numRuns: 1000 });
  });

  it("reads a line the same on the fast path as in the full parser", () => {
    const head = fc.constantFrom("config t ", "config u ", "\toption a ", "\tlist a ", "list b ");
    const value = fc.string({ unit: fc.constantFrom(...'ab"\\#; é'), maxLength: 2 });
    const property = fc.property(fc.array(fc.tuple(head, value)), (lines) => {
      // A space at the end of a line keeps it off the fast path.
      const read = (end) => {
        const text = lines.map(([start, word]) => `${start}'${word}'${end}`).join("");
        const result = attempt(() => parseUci("p", `config t\n${text}`));
        return result.sections ?? [result.reason, result.line];
      };
      expect(read("\n")).toEqual(read(" \n"));
    });
    fc.assert(property, { seed: 4, numRuns: 500 });
  });

  it("reads a wholly plain file as the full parser does", () => {
    const plain = [
      "config t\n",
      "config u 'n'\n",
      "\toption a 'b'\n",
      "\tlist a ''\n",
      "\n",
      "# c\n",
    ];
    const odd = [
      "package p\n",
      "package\n",
      "config t 'n'\n",
      "# \\\n",
      "'",
      "\n'",
      "option a ",
      "#",
    ];
    const piece = fc.constantFrom(...plain, ...plain, ...odd, "config t", "\r\n", "'x'\n");
    let taken = 0;
    const property = fc.property(fc.array(piece, { maxLength: 6 }), (pieces) => {
      const text = pieces.join("");
      const fast = parsePlainText("p", text);
      if (fast === undefined) return;
      taken++;
      // A line that holds only a space is not plain.
      expect(fast).toEqual(parseUci("p", ` \n${text}`));
    });
    fc.assert(property, { seed: 5, numRuns: 3000 });
    expect(taken).toBeGreaterThan(500);
  });
});

describe("parseUciExport", () => {
  it("splits packages, keeps empty ones and counts sections afresh in each", () => {
    const packages = parseUciExport("package a\nconfig t\npackage b-2\npackage 'c'\nconfig t\n");
    expect(packages.map((pkg) => [pkg.name, ...pkg.sections.map(({ name }) => name)])).toEqual([
      ["a", "cfg01b619"],
      ["b-2"],
      ["c", "cfg01b619"],
    ]);
  });

  it.each([
    ["config t\n", "attempting to import a file without a package name"],
    ["package a\npackage b\npackage a\n", "duplicate package"],
    ["package a\nconfig t\npackage b\n\toption x '1'\n", "before the first section"],
    ["package ../a\n", "invalid character in name field"],
  ])("refuses %j", (text, reason) => {
    expect(() => parseUciExport(text)).toThrow(reason);
  });
});
