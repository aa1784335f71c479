/// <reference lib="es2024.string" />

import host, { type Path } from "belay:host";
import { decodeText, encodeText } from "../../ubus-bindings/text.ts";
import { FileError } from "../world/files.ts";
import { type Links, resolvePath } from "../world/resolve.ts";

/** Runs `act`, and turns a failed system call into a FileError about `path`. */
export function onPath<Result>(path: string, act: () => Result): Result {
  try {
    return act();
  } catch (error) {
    throw asFileError(path, error);
  }
}

/** Any error but a failed system call stays as it is. */
export function asFileError(path: string, error: unknown): unknown {
  const { code, message } = error as { code?: string; message: string };
  if (error instanceof FileError || code === undefined) return error;
  return new FileError(code, path, code === "ENXIO" ? "Not a regular file" : message);
}

/** Maps the router's paths to this machine's. */
export class Root {
  /** The sandbox's real path. Undefined when the router is this machine. */
  readonly folder: string | undefined;
  readonly #links: Links;

  constructor(folder: string | undefined) {
    const real = folder === undefined ? "/" : realFolder(folder);
    this.folder = real === "/" ? undefined : real;
    this.#links = {
      root: this.folder,
      readLink: (path): string | undefined => {
        const target = host.readLink(this.spell(path));
        return target && decodeText(target);
      },
    };
  }

  resolve(path: string, followLast = true): string {
    const relative = this.folder === undefined && !path.startsWith("/");
    return resolvePath(relative ? `${realFolder(".")}/${path}` : path, this.#links, followLast);
  }

  /** What to hand the kernel. In a sandbox the links are followed here, so that none leads out. */
  locate(path: string, followLast = true): Uint8Array {
    return this.spell(this.folder === undefined ? path : this.resolve(path, followLast));
  }

  /** The same for the host's file calls, which spare a well-formed path the trip through bytes. */
  argument(path: string, followLast: boolean): Path {
    return this.folder === undefined && path.isWellFormed() ? path : this.locate(path, followLast);
  }

  /** The path under the root just as it is written. */
  spell(path: string): Uint8Array {
    return encodeText((this.folder ?? "") + path);
  }
}

function realFolder(folder: string): string {
  try {
    // The dot makes the kernel insist on a folder.
    const real = host.realPath(encodeText(folder && `${folder}/.`));
    return decodeText(real);
  } catch (error) {
    const { code = "EINVAL", message } = error as { code?: string; message: string };
    throw new FileError(code, folder, `cannot be the root folder (${message})`);
  }
}
