import { expect, it } from "vitest";
import { decodeSavedText } from "../../../agent/text/saved-text.ts";

const TEXT = "config a\n\toption b 'Zürich 🙂'\n";
const utf16 = (text: string) => Buffer.from(text, "utf16le");

it.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["a byte order mark", Buffer.from(`\ufeff${TEXT}`)],
  ["CRLF", Buffer.from(TEXT.replaceAll("\n", "\r\n"))],
  ["UTF-16 LE with CRLF", utf16(`\ufeff${TEXT.replaceAll("\n", "\r\n")}`)],
  ["UTF-16 BE", utf16(`\ufeff${TEXT}`).swap16()],
  ["unmarked UTF-16 LE", utf16(TEXT)],
  ["unmarked UTF-16 BE", utf16(TEXT).swap16()],
])("reads text saved as %s", (_, bytes) => {
  expect(decodeSavedText(bytes)).toBe(TEXT);
});

it("keeps a CRLF inside a file of LF lines, and bytes that are not UTF-8", () => {
  expect(decodeSavedText(Buffer.from("a 'x\r\ny\xe9'\n", "latin1"))).toBe("a 'x\r\ny\udce9'\n");
});

it("does not let a lone UTF-16 surrogate pass for a byte", () => {
  expect(decodeSavedText(utf16("a\udc80"))).toBe("a\ufffd");
});
