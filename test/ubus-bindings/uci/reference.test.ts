import { expect, it } from "vitest";
import { decodeText, encodeText } from "../../../ubus-bindings/text.ts";
import {
  applyDelta,
  commitDelta,
  formatChanges,
  parseDelta,
  writeDelta,
} from "../../../ubus-bindings/uci/delta.ts";
import { parseUci, UciSyntaxError } from "../../../ubus-bindings/uci/parse.ts";
import { printSections } from "../../../ubus-bindings/uci/print.ts";
import { replayDelta } from "../../../ubus-bindings/uci/replay.ts";
import { exportUci } from "../../../ubus-bindings/uci/write.ts";
import { describeShared, sharedRows } from "../../lab/shared-data.ts";

const hasField = (row, field) => field in row || `${field}_base64` in row;
const bytesOf = (row, field) =>
  field in row ? Buffer.from(row[field]) : Buffer.from(row[`${field}_base64`], "base64");
const textOf = (row, field) => decodeText(bytesOf(row, field));

function expectBytes(text, row, field) {
  expect(Buffer.from(encodeText(text)).toString("latin1"), field).toBe(
    bytesOf(row, field).toString("latin1"),
  );
}

function recordedValue(value) {
  if (typeof value !== "string") return value.map(recordedValue);
  if (value.isWellFormed()) return value;
  return { base64: Buffer.from(encodeText(value)).toString("base64") };
}

/** Sections in the shape that the rows record. */
const recorded = (sections) =>
  sections.map(({ options, ...section }) => ({
    ...section,
    options: [...options].map(([name, value]) => ({ name, value: recordedValue(value) })),
  }));

const repeatsAnOption = ({ options }) =>
  new Set(options.map((option) => option.name)).size < options.length;

for (const file of ["data/uci/parse.jsonl", "data/uci/real-configs.jsonl"]) {
  describeShared(`the real uci's results in ${file}`, file, () => {
    for (const row of sharedRows(file)) {
      const input = textOf(row, "input");
      if (row.ok) {
        it(`reads and exports ${row.name}`, () => {
          const pkg = parseUci(row.package, input);
          expect(recorded(pkg.sections)).toEqual(row.sections);
          if (hasField(row, "export")) expectBytes(exportUci(pkg), row, "export");
        });
        continue;
      }
      it(`refuses ${row.name} at the same byte, and salvages the same when lenient`, () => {
        const parse = () => parseUci(row.package, input);
        expect(parse).toThrow(UciSyntaxError);
        expect(parse).toThrow(expect.objectContaining(row.error_detail));
        expect(parse).toThrow(row.error.replace("uci: ", ""));
        const salvaged = parseUci(row.package, input, { lenient: true });
        expectBytes(exportUci(salvaged), row, "lenient_export");
      });
    }
  });
}

describeShared("the real uci's results for staged changes", "data/uci/staged.jsonl", () => {
  for (const row of sharedRows("data/uci/staged.jsonl")) {
    it(`shows, applies and commits ${row.name}`, () => {
      const files = { config: textOf(row, "input"), delta: textOf(row, "delta") };
      const pkg = parseUci(row.package, files.config);
      const changes = parseDelta(row.package, files.delta);
      expectBytes(formatChanges(row.package, changes), row, "changes");
      if (row.commands) expectBytes(writeDelta(row.package, changes), row, "delta");

      const { sections } = replayDelta(pkg, changes);
      expect(recorded(sections)).toEqual(row.sections);
      expectBytes(`package ${row.package}\n${printSections(sections)}`, row, "export");

      const committed = commitDelta(row.package, files);
      expectBytes(committed.config, row, "committed");
      expectBytes(committed.delta, row, "delta_after_commit");

      // A Map holds each option once, so there the model is what the committed file reads as.
      const expected = row.sections.some(repeatsAnOption)
        ? recorded(parseUci(row.package, textOf(row, "committed")).sections)
        : row.sections;
      expect(recorded(applyDelta(pkg, changes).sections)).toEqual(expected);
    });
  }
});
