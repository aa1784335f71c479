import type { UciPackage, UciValue } from "../../ubus-bindings/uci/model.ts";
import { parseUci, UciSyntaxError } from "../../ubus-bindings/uci/parse.ts";
import type { Problem } from "../problems/problem.ts";
import type { Home } from "./settings.ts";

export interface FoundSection {
  readonly options: ReadonlyMap<string, UciValue>;
  readonly problem?: Problem;
  readonly damaged: boolean;
}

const NOTHING: FoundSection = { options: new Map(), damaged: false };

/** The options of one section in a settings file, read exactly as libuci reads them. */
export function findSection(home: Home, text: string | undefined): FoundSection {
  if (text === undefined) return NOTHING;
  let file: UciPackage;
  try {
    file = parseUci("settings", text);
  } catch (error) {
    if (!(error instanceof UciSyntaxError)) throw error;
    return damage(`${home.path}, line ${error.line}: ${savingFault(text) ?? error.reason}`);
  }
  const section = file.sections.find(({ name }) => name === home.name);
  if (section) return { options: section.options, damaged: false };

  // libuci takes some wrongly saved files for empty ones, which must not pass for "unregistered".
  const fault = savingFault(text);
  if (fault) return damage(`${home.path}, line 1: ${fault}`);
  if (!file.sections.some(({ type }) => type === home.type)) return NOTHING;
  const message = `${home.path}: the ${home.type} section is ignored; it must start with "config ${home.type} '${home.name}'".`;
  return { ...NOTHING, problem: { code: "bad-settings", message } };
}

function damage(message: string): FoundSection {
  return { ...NOTHING, problem: { code: "damaged-config", message }, damaged: true };
}

function savingFault(text: string): string | undefined {
  const cure = "save it as UTF-8 without a BOM, with LF line ends";
  if (text.startsWith("\ufeff")) return `the file starts with a byte-order mark; ${cure}`;
  if (/^(?:\udcff\udcfe|\udcfe\udcff|\0[^\0]\0|[^\0]\0[^\0]\0)/.test(text))
    return `the file is UTF-16; ${cure}`;
  if (text.includes("\0")) return "the file holds NUL bytes; write it afresh";
  if (/\r(?!\n)/.test(text)) return `the lines end in CR; ${cure}`;
  return undefined;
}
