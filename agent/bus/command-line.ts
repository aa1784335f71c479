import type { UbusTable, UbusValue } from "../../ubus-bindings/ubus/bus.ts";
import { SIGNATURES } from "./object.ts";

/** A number may come as text, as it does from a form. */
function fits(value: UbusValue, type: string): boolean {
  return type === "int32"
    ? typeof value !== "object" && /^\d{1,9}$/.test(`${value}`)
    : typeof value === type;
}

/** The command line that a call means, or undefined when its arguments are wrong. */
export function commandLine(method: string, args: UbusTable): string[] | undefined {
  const signature = SIGNATURES[method] ?? {};
  // A misspelt `generation` must not turn a return into the undoing of another change.
  const isKnown = (name: string): boolean =>
    name === "ubus_rpc_session" || Object.hasOwn(signature, name);
  if (!Object.keys(args).every(isKnown)) return undefined;
  const words = [method, "--json", "--"];
  let hasGap = false;
  for (const [name, type] of Object.entries(signature)) {
    const value = args[name] ?? null;
    if (value === null && name !== "url") hasGap = true;
    else if (hasGap || !fits(value, type)) return undefined;
    else if (value === true) words.splice(1, 0, `--${name}`);
    else if (value !== false) words.push(`${value}`);
  }
  return words;
}
