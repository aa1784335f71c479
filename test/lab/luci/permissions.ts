import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT } from "../../../packaging/build/folders.ts";

export type User = "admin" | "reader";

/** A list grants its level's name on each object; a table names the functions itself. */
type Scope = string[] | Record<string, string[]>;

const ACL = join(PROJECT, "packaging/luci/files/usr/share/rpcd/acl.d/luci-app-belay.json");

/** Decides as rpcd does from the app's ACL. Only the admin also has LuCI's grant of `network`. */
export function allows(user: User, scope: string, object: string, action: string): boolean {
  if (user === "admin" && `${scope} ${object} ${action}` === "uci network read") return true;
  const group = JSON.parse(readFileSync(ACL, "utf8"))["luci-app-belay"];
  return (user === "admin" ? ["read", "write"] : ["read"]).some((level) => {
    const granted: Scope = group[level][scope] ?? [];
    return Array.isArray(granted)
      ? granted.includes(object) && action === level
      : Object.hasOwn(granted, object) && granted[object]?.includes(action);
  });
}
