import type { UciValue } from "../../ubus-bindings/uci/model.ts";
import { isStorageFault } from "../problems/explain.ts";
import { type Problem, Refusal } from "../problems/problem.ts";
import type { Trust } from "../world/http.ts";
import { readOption, textOf } from "./option.ts";
import { OPTIONS, type Option, type Rule } from "./options.generated.js";
import { findSection } from "./section.ts";
import { type ControllerSettings, HOMES, type Overrides, type Settings } from "./settings.ts";
import { normaliseUrl } from "./url.ts";

export const SETTINGS_PATHS = [
  HOMES.controller.path,
  HOMES.monitoring.path,
  HOMES.belay.path,
] as const;

export interface SettingsReading {
  readonly settings: Settings;
  readonly problems: Problem[];
  /**
   * A file could not be parsed, or `url`, `uuid` or `key` is set but unusable. The router may then
   * have an identity that `settings` lacks, so it must not register.
   */
  readonly damaged: boolean;
}

const IDENTITY = ["url", "uuid", "key"];
const SECONDS_PER_TRY = 12;

/** `findSection` gives the same options for the same text, so they are checked once. */
const checked = new WeakMap<object, ReturnType<typeof readOptions>>();

/** Never throws on content: whatever is missing or bad gives its default. */
export function readSettings(
  read: (path: string) => string | undefined,
  overrides: Overrides = {},
): SettingsReading {
  const problems: Problem[] = [];
  let damaged = false;

  /** The options of one part that are set and valid. */
  function given<Part extends keyof Settings>(part: Part): Partial<Settings[Part]> {
    const home = HOMES[part];
    const section = findSection(home, read);
    if (section.problem) problems.push(section.problem);
    damaged ||= section.damaged;
    const reading = checked.get(section.options) ?? readOptions(OPTIONS[part], section.options);
    checked.set(section.options, reading);
    const { values, faults } = reading;
    for (const [name, fault] of faults) {
      problems.push({ code: "bad-settings", message: `${home.path}: option ${name}${fault}` });
      damaged ||= IDENTITY.includes(name);
    }
    return { ...values, ...overrides[part] } as Partial<Settings[Part]>;
  }

  const controller = given("controller");
  const { interval } = withDefaults<ControllerSettings>(OPTIONS.controller, controller);
  const { test_retries } = controller;
  const settings: Settings = {
    controller: withDefaults<ControllerSettings>(OPTIONS.controller, {
      registration_interval: interval / 4,
      management_interval: interval / 12,
      ...controller,
    }),
    monitoring: withDefaults<Settings["monitoring"]>(OPTIONS.monitoring, given("monitoring")),
    belay: withDefaults<Settings["belay"]>(OPTIONS.belay, {
      ...(test_retries && { confirm_timeout: test_retries * SECONDS_PER_TRY }),
      ...given("belay"),
    }),
  };
  return { settings, problems, damaged };
}

/** For deciding on a change, where a fault of the storage must not pass for default settings. */
export function readSettingsOrThrow(
  read: (path: string) => string | undefined,
  overrides?: Overrides,
): SettingsReading {
  let fault: unknown;
  const reading = readSettings((path) => {
    try {
      return read(path);
    } catch (error) {
      if (isStorageFault(error)) fault = error;
      throw error;
    }
  }, overrides);
  if (fault) throw fault;
  return reading;
}

/** The one trust setting for every request. */
export function trustOf(controller: ControllerSettings): Trust {
  return { verify: controller.verify_ssl, cacert: controller.cacert, capath: controller.capath };
}

/** Each fault is the rest of a sentence that starts with the option's name. */
export function readOptions(
  table: Readonly<Record<string, Option>>,
  options: ReadonlyMap<string, UciValue>,
): { values: Record<string, unknown>; faults: Map<string, string> } {
  const values: Record<string, unknown> = {};
  const faults = new Map<string, string>();
  for (const name in table) {
    const text = textOf(options.get(name));
    const rule = text === "" ? undefined : table[name]?.[0];
    if (rule === undefined) continue;
    try {
      const value = readOption(rule, text);
      if (value === undefined) faults.set(name, describeFault(rule, text));
      else values[name] = name === "url" ? normaliseUrl(text) : value;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      faults.set(name, `: ${error.message}`);
    }
  }
  if (typeof values.uuid === "string") values.uuid = values.uuid.toLowerCase();
  return { values, faults };
}

function describeFault(rule: Rule, text: string): string {
  const shown = text.length > 60 ? `${text.slice(0, 60)}…` : text;
  const value = rule.secret ? "not valid" : JSON.stringify(shown);
  return ` is ${value}, so it is ignored; it must be ${rule.allowed}.`;
}

export function withDefaults<Values>(
  table: Readonly<Record<string, Option>>,
  values: Partial<Values>,
): Values {
  const defaults: Record<string, unknown> = {};
  for (const name in table) defaults[name] = table[name]?.[1];
  return { ...defaults, ...values } as Values;
}
