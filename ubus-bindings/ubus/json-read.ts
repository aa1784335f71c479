import { beforeNul } from "./blob.ts";
import { Status, UbusError } from "./error.ts";
import { type Encodable, MAX_DEPTH, OrderedTable, Sized } from "./values.ts";

const SPACE = /[ \t\r\n]*/y;
const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const WORD = /true|false|null/y;
const INT64_LIMIT = 2n ** 63n;

/**
 * Reads a JSON object for `encodeTable`, keeping what `JSON.parse` loses and libubox does not:
 * the order of all names, every digit of an int64, and that `1.0` is a double.
 */
export function readJson(text: string): OrderedTable<Encodable> {
  const reader = new JsonReader(text);
  reader.expect("{");
  const table = reader.table(1);
  reader.expectEnd();
  return table;
}

class JsonReader {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  expect(mark: string): void {
    if (!this.#skip(mark)) throw this.#error(`expected ${mark}`);
  }

  expectEnd(): void {
    this.#match(SPACE);
    if (this.#at < this.#text.length) throw this.#error("expected the end");
  }

  /** A repeated name keeps its first place and its last value. */
  table(depth: number): OrderedTable<Encodable> {
    const members = this.#sequence("}", depth, (): [string, Encodable] => {
      const name = this.#string();
      if (name === undefined) throw this.#error("expected a name");
      this.expect(":");
      return [beforeNul(name), this.#value(depth)];
    });
    return new OrderedTable([...new Map(members)]);
  }

  #sequence<Item>(closer: string, depth: number, item: () => Item): Item[] {
    if (depth > MAX_DEPTH) throw this.#error(`nested more than ${MAX_DEPTH} deep`);
    if (this.#skip(closer)) return [];
    const items = [item()];
    while (this.#skip(",")) items.push(item());
    this.expect(closer);
    return items;
  }

  #value(depth: number): Encodable {
    if (this.#skip("{")) return this.table(depth + 1);
    if (this.#skip("[")) return this.#sequence("]", depth + 1, () => this.#value(depth + 1));
    const word = this.#match(WORD);
    if (word) return word === "null" ? null : word === "true";
    const digits = this.#match(NUMBER);
    if (digits) return numberOf(digits);
    const string = this.#string();
    if (string === undefined) throw this.#error("expected a value");
    return string;
  }

  #string(): string | undefined {
    this.#match(SPACE);
    const literal = this.#match(STRING);
    try {
      return literal?.slice(1, -1).replace(/(?:\\u.{4}|\\.)+/g, unescapeRun);
    } catch {
      throw this.#error("a string has a bad escape");
    }
  }

  #skip(mark: string): boolean {
    this.#match(SPACE);
    if (this.#text[this.#at] !== mark) return false;
    this.#at++;
    return true;
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.#text)?.[0];
    this.#at += found?.length ?? 0;
    return found;
  }

  #error(what: string): UbusError {
    return new UbusError(Status.ParseError, `bad JSON at character ${this.#at + 1}: ${what}`);
  }
}

/** An escaped half of a surrogate pair becomes U+FFFD; left alone, it would stand for a raw byte. */
function unescapeRun(escapes: string): string {
  return String(JSON.parse(`"${escapes}"`)).replace(/[\ud800-\udfff]/gu, "\ufffd");
}

function numberOf(digits: string): Encodable {
  if (/[.eE]/.test(digits)) return new Sized("Double", Number(digits));
  const rounded = Number(digits);
  if (Number.isSafeInteger(rounded)) return rounded;
  if (Math.abs(rounded) < 2 ** 64) {
    const exact = BigInt(digits);
    if (exact === BigInt.asIntN(64, exact)) return exact;
  }
  return rounded < 0 ? -INT64_LIMIT : INT64_LIMIT - 1n;
}
