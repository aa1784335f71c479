/** What says why a value failed, where only whether it passes is wanted. */
const REPORTING =
  /validate\d+\.errors = (?:\[.*?\];(?=return false;)|vErrors;)|let vErrors = null;let errors = 0;/g;
/** JSON has no such numbers. */
const NOT_A_NUMBER = / && !isNaN\(data\)| \|\| isNaN\(data\)| && \(isFinite\(data\)\)/g;
const CONSTANT = /const ((?:pattern|formats|func)\d+) = (.*?);(?=const |function )/g;
const VALIDATOR =
  /export const (\w+) = (validate\d+);.*?function \2\(.*?\}=\{\}\)(\{.*?\})(?=export |$)/g;

/**
 * Each validator in ajv's standalone code as an expression that needs no other, by its exported
 * name. Names are what gzip cannot shrink, so a pattern or format is written where it is used.
 */
export function leanRules(code: string): Map<string, string> {
  const constants = new Map<string, string>();
  for (const [, name = "", value = ""] of code.matchAll(CONSTANT))
    constants.set(name, inline(value));
  const rules = new Map<string, string>();
  for (const [, name = "", , body = ""] of code.matchAll(VALIDATOR)) {
    const lean = body
      .replace(REPORTING, "")
      .replace(NOT_A_NUMBER, "")
      .replaceAll("errors === 0", "true")
      .replace(/\b(?:pattern|formats|func)\d+/g, (constant) => constants.get(constant) ?? constant);
    if (/[eE]rrors|require\(|\b(?:schema|pattern|formats|func)\d/.test(lean)) {
      throw new Error(`ajv's code is no longer of the known form: ${lean}`);
    }
    rules.set(name, `(data) => ${lean}`);
  }
  return rules;
}

function inline(value: string): string {
  const pattern = /^new RegExp\((".*"), "u"\)$/.exec(value)?.[1];
  if (pattern) return `${new RegExp(JSON.parse(pattern), "u")}`;
  return value.includes("ucs2length") ? "characters" : value;
}
