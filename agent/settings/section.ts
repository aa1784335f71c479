import type { UciPackage, UciValue } from "../../ubus-bindings/uci/model.ts";
import { parseUci, UciSyntaxError } from "../../ubus-bindings/uci/parse.ts";
import { encodingAdvice } from "../../ubus-bindings/uci/syntax-error.ts";
import type { Problem } from "../problems/problem.ts";
import { FileError } from "../world/files.ts";
import type { Home } from "./settings.ts";

export interface FoundSection {
  readonly options: ReadonlyMap<string, UciValue>;
  readonly problem?: Problem;
  readonly damaged: boolean;
}

const NOTHING: FoundSection = { options: new Map(), damaged: false };

/** One change reads the settings many times, and their text is nearly always the same. */
const latest = new Map<Home, { readonly text: string; readonly section: FoundSection }>();

/** The options of one section in a settings file, read exactly as libuci reads them. */
export function findSection(home: Home, read: (path: string) => string | undefined): FoundSection {
  try {
    const text = read(home.path);
    if (text === undefined) return NOTHING;
    const known = latest.get(home);
    const section = known?.text === text ? known.section : findInText(home, text);
    latest.set(home, { text, section });
    return section;
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    return damage(`${error.message}, so the settings in it cannot be read`);
  }
}

function findInText(home: Home, text: string): FoundSection {
  let file: UciPackage;
  try {
    file = parseUci("settings", text);
  } catch (error) {
    if (!(error instanceof UciSyntaxError)) throw error;
    const advice = savingFault(text);
    return damage(
      `${home.path}, line ${error.startLine}: ${error.reason}${advice ? `; ${advice}` : ""}`,
    );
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
  const advice = encodingAdvice(text);
  if (advice || !text.includes("\0")) return advice;
  return "the file holds NUL bytes, so it is UTF-16 or damaged: save it as UTF-8";
}
