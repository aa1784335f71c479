import { parseUci } from "../../ubus-bindings/uci/parse.ts";
import type { Read } from "./firmware.ts";

/** The committed one. Empty when none is set. */
export function readHostname(read: Read): string {
  const { sections } = parseUci("system", read("/etc/config/system") ?? "", { lenient: true });
  return String(sections.find(({ type }) => type === "system")?.options.get("hostname") ?? "");
}
