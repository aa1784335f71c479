import host from "belay:host";
import { decodeText, encodeText } from "../../ubus-bindings/text.ts";

export function env(name: string): string | undefined {
  const value = host.getenv(encodeText(name));
  return value && decodeText(value);
}
