import { Refusal } from "../../problems/problem.ts";
import { position } from "../../text/position.ts";
import { shownPath } from "../../text/shown-path.ts";
import { badDocument } from "./values.ts";

export const DEPTH_LIMIT = 64;

// The engine keeps 24 bytes for each character that a repeat has passed, so every repeat is bounded.
/** A token or the start of a comment. A string's closing quote is captured, if it comes soon. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON forbids them in a string.
const TOKEN = /\s{0,256}(\/[/*]|"[^"\\\0-\x1f]{0,256}("?)|[\w.+-]{1,256}|\S?)/y;
// biome-ignore lint/suspicious/noControlCharactersInRegex: as above.
const MORE_STRING = /(?:[^"\\\0-\x1f]|\\["\\/bfnrt]|\\u[\dA-Fa-f]{4}){1,256}/y;
const MORE_LINE = /.{1,256}/y;
const SCALAR = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;
const MORE_WARNINGS_THAN_HELP = 10;

/**
 * The same document without comments and trailing commas. A fault is refused by line and column,
 * quoting no value, since it may be a secret. A name given twice earns a warning.
 */
export function strictJson(text: string, name: string, warnings: string[]): string {
  const kept: string[] = [];
  let token = "";
  let end = 0;

  const place = (at = end - token.length): string => position(text, at);

  function fail(fault: string, at?: number): never {
    throw badDocument(name, `${place(at)}: ${fault}`);
  }

  function expected(what: string): never {
    fail(`expected ${what}${token ? "" : ", but the text ends"}`);
  }

  function skip(more: RegExp): void {
    more.lastIndex = end;
    while (more.test(text)) end = more.lastIndex;
  }

  function skipBlock(): void {
    const close = text.indexOf("*/", end);
    if (close < 0) fail("this comment is never closed");
    end = close + 2;
  }

  function advance(): void {
    for (;;) {
      TOKEN.lastIndex = end;
      const found = TOKEN.exec(text) as RegExpExecArray;
      token = found[1] as string;
      end = TOKEN.lastIndex;
      if (found[2] === "") finishString();
      if (token === "//") skip(MORE_LINE);
      else if (token === "/*") skipBlock();
      else if (token || end === text.length) return;
    }
  }

  function finishString(): void {
    const start = end - token.length;
    skip(MORE_STRING);
    if (text[end] === '"') {
      token = text.slice(start, ++end);
      return;
    }
    if (text[end] === "\\") fail("this is no JSON escape; write a backslash as \\\\", end);
    fail("the string is not closed; write a line break in it as \\n and a tab as \\t", end);
  }

  function keep(): void {
    kept.push(token);
    advance();
  }

  function memberName(names: Set<string>): void {
    if (token[0] !== '"') expected("a name in straight double quotes, or }");
    if (names.has(token) && warnings.length < MORE_WARNINGS_THAN_HELP) {
      warnings.push(`${name}: ${place()}: ${shownPath(token)} is given twice; the last counts.`);
    }
    names.add(token);
    keep();
    if (token !== ":") expected("a colon");
    keep();
  }

  function scalar(): void {
    if (token[0] === '"') return;
    if (!SCALAR.test(token)) expected("a value (text goes in straight double quotes)");
    if (Math.abs(Number(token)) > Number.MAX_SAFE_INTEGER) {
      fail("this number is too large to keep exactly; put it in double quotes");
    }
  }

  function checkDepth(depth: number): void {
    if (depth <= DEPTH_LIMIT) return;
    const fault = `nested too deep: the limit is ${DEPTH_LIMIT} levels`;
    throw new Refusal("over-limit", `${name}: ${place()}: ${fault}.`);
  }

  function contents(closer: string, depth: number): void {
    checkDepth(depth);
    const names = new Set<string>();
    keep();
    while (token !== closer) {
      if (closer === "}") memberName(names);
      value(depth + 1);
      if (token === closer) return;
      if (token !== ",") expected(`a comma or ${closer}`);
      advance();
      if (token !== closer) kept.push(",");
    }
  }

  function value(depth: number): void {
    if (token === "{") contents("}", depth);
    else if (token === "[") contents("]", depth);
    else scalar();
    keep();
  }

  advance();
  value(1);
  if (token) expected("nothing more after the document");
  return kept.join("");
}
