import { isPackageName } from "../../ubus-bindings/uci/names.ts";
import { CONFIG_FOLDER, packageAt } from "../router/packages.ts";
import { type RouterView, tryResolve } from "./router-view.ts";

/** Where the router's packages really are: the folder, or any file in it, may be a link. */
export class ConfigFolder {
  readonly path: string;
  /** Resolved paths by package name, in the order of the names. */
  readonly packages: ReadonlyMap<string, string>;
  private readonly names = new Map<string, string>();

  constructor(files: RouterView) {
    const folder = tryResolve(files, CONFIG_FOLDER);
    const packages = new Map<string, string>();
    for (const name of folder ? files.list(folder).filter(isPackageName) : []) {
      const entry = `${folder}/${name}`;
      const path = files.readLink(entry) === undefined ? entry : tryResolve(files, entry);
      if (path === undefined) continue;
      packages.set(name, path);
      this.names.set(path, name);
    }
    this.path = folder ?? CONFIG_FOLDER;
    this.packages = packages;
  }

  /** The package that is, or would be, stored at this resolved path. */
  packageAt(path: string): string | undefined {
    return packageAt(path, this.path) ?? this.names.get(path);
  }
}
