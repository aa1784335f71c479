import { Refusal } from "../../problems/problem.ts";
import { position } from "../../text/position.ts";
import { shownPath } from "../../text/shown-path.ts";
import { badDocument } from "./values.ts";

export const DEPTH_LIMIT = 64;

/** A comment, or a token as far as it is sound. A string's closing quote is captured. */
const TOKEN =
  // biome-ignore lint/suspicious/noControlCharactersInRegex: JSON forbids them in a string.
  /\s*(?:(\/\/.*|\/\*[\s\S]*?\*\/)|("[^"\\\0-\x1f]*(?:\\(?:["\\/bfnrt]|u[\dA-Fa-f]{4})[^"\\\0-\x1f]*)*("?)|[\w.+-]+|\S|$))/y;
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
    if (text.startsWith("/*", end - 1)) fail("this comment is never closed");
    fail(`expected ${what}${token ? "" : ", but the text ends"}`);
  }

  function advance(): void {
    TOKEN.lastIndex = end;
    let found: RegExpExecArray;
    do found = TOKEN.exec(text) as RegExpExecArray;
    while (found[1]);
    token = found[2] as string;
    end = TOKEN.lastIndex;
    if (found[3] !== "") return;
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
