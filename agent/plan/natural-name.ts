import type { UciSection } from "../../ubus-bindings/uci/model.ts";

export type Content = Pick<UciSection, "type" | "options">;

/**
 * The names that OpenWISP's renderer and openwisp-config give to sections, by package and type.
 * `{x}` stands for the option x. Sections that agree in those options are the same thing.
 */
const PATTERNS = new Map([
  ["firewall defaults", "defaults"],
  ["network globals", "globals"],
  ["network device", "device_{name}"],
  ["network switch", "{name}"],
  ["network switch_vlan", "{device}_vlan{vlan}"],
  ["network switch_port", "{device}_port{port}"],
  ["system system", "system"],
  ["system led", "led_{name}"],
  ["wireless wifi-iface", "wifi_{ifname}"],
]);

/** The pattern filled in, or undefined if there is none or an option is missing. */
function spelled(packageName: string, { type, options }: Content): string | undefined {
  let isComplete = true;
  const text = PATTERNS.get(`${packageName} ${type}`)?.replace(/\{(\w+)\}/g, (_, name: string) => {
    const value = options.get(name);
    if (typeof value !== "string") isComplete = false;
    return String(value);
  });
  return isComplete ? text : undefined;
}

/** Equal for two sections that describe one thing, such as one bridge, whatever they are called. */
export function identityOf(packageName: string, section: Content): string | undefined {
  const text = spelled(packageName, section);
  return text && `${section.type} ${text}`;
}

/** The legal name that a section's own content suggests, if any does. */
export function naturalName(packageName: string, section: Content): string | undefined {
  const text = spelled(packageName, section);
  if (text === undefined) return undefined;
  if (section.type === "device") return legalName(text.replaceAll("br-", ""));
  return legalName(section.type === "led" ? text.toLowerCase() : text);
}

export function legalName(text: string): string {
  return text.replace(/\W/g, "_");
}
