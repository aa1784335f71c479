import host from "belay:host";
import { decodeText, encodeText } from "../../ubus-bindings/text.ts";

export function env(name: string): string | undefined {
  const value = host.getenv(encodeText(name));
  return value && decodeText(value);
}

export function wholeEnvironment(): [name: string, value: string][] {
  return host.environ().map((bytes) => {
    const [name = "", ...value] = decodeText(bytes).split("=");
    return [name, value.join("=")];
  });
}
