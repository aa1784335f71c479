/** The committed UCI packages in `/etc/config`. */
import type { UciPackage } from "../../ubus-bindings/uci/model.ts";
import { isPackageName } from "../../ubus-bindings/uci/names.ts";
import { parseUci, UciSyntaxError } from "../../ubus-bindings/uci/parse.ts";
import { encodingAdvice } from "../../ubus-bindings/uci/syntax-error.ts";
import { Refusal } from "../problems/problem.ts";
import type { Files } from "../world/files.ts";

export const CONFIG_FOLDER = "/etc/config";
/** Where libuci keeps changes until they are committed. */
export const STAGING_FOLDER = "/tmp/.uci";

export function packagePath(name: string): string {
  return `${CONFIG_FOLDER}/${name}`;
}

/** The package that libuci reads from `path`, going by the path alone. */
export function packageAt(path: string, folder: string = CONFIG_FOLDER): string | undefined {
  const name = path.slice(folder.length + 1);
  return path.startsWith(`${folder}/`) && isPackageName(name) ? name : undefined;
}

export function isPackagePath(path: string): boolean {
  return packageAt(path) !== undefined;
}

export function listPackages(files: Pick<Files, "list" | "stat">): string[] {
  return files
    .list(CONFIG_FOLDER)
    .filter((name) => isPackageName(name) && files.stat(packagePath(name))?.kind === "file");
}

/** Undefined when there is no such file. A damaged one is refused, by line. */
export function readPackage(files: Pick<Files, "read">, name: string): UciPackage | undefined {
  const path = packagePath(name);
  const text = files.read(path);
  try {
    return text === undefined ? undefined : parseUci(name, text);
  } catch (error) {
    if (!(error instanceof UciSyntaxError)) throw error;
    const fault = encodingAdvice(text ?? "") ?? error.reason;
    throw new Refusal("damaged-config", `${path}, line ${error.startLine}: ${fault}`);
  }
}
