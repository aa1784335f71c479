/// <reference lib="es2024.promise" />

import host, { type HttpSession, type HttpWait } from "belay:host";
import { setReadHandler, setWriteHandler } from "qjs:os";
import { encodeText } from "../../ubus-bindings/text.ts";
import type { Cancel } from "../../ubus-bindings/ubus/bus.ts";
import { FileError, type Files, type Stat } from "../world/files.ts";
import type { Http, HttpRequest, HttpResult } from "../world/http.ts";
import type { Task } from "../world/task.ts";
import { after } from "./clock.ts";
import { failure, headerLines, refusal, resultOf } from "./http-request.ts";
import type { Root } from "./root.ts";

/** Servers drop an idle connection after about this long, and its TLS state is costly to hold. */
const KEEP_CONNECTION = 60_000;
const SYSTEM_BUNDLE = "/etc/ssl/certs/ca-certificates.crt";

type TrustPaths = [cacert: Uint8Array | undefined, capath: Uint8Array | undefined];

export class HostHttp implements Http {
  readonly #root: Root;
  readonly #files: Files;
  /** The session of the last ordinary request, with its connection still open. */
  #spare: { readonly session: HttpSession; readonly stopTimer: Cancel } | undefined;

  constructor(root: Root, files: Files) {
    this.#root = root;
    this.#files = files;
  }

  request(request: HttpRequest): Task<HttpResult> {
    const { promise, resolve } = Promise.withResolvers<HttpResult>();
    let session: HttpSession | undefined;
    let stopWaiting: Cancel | undefined;

    const finish = (result: HttpResult): void => {
      stopWaiting?.();
      if (session && result.kind === "reply" && !request.fresh) this.#keep(session);
      else if (session) host.httpClose(session);
      session = stopWaiting = undefined;
      resolve(result);
    };
    const step = (): void => {
      stopWaiting?.();
      stopWaiting = undefined;
      try {
        session ??= this.#begin(request);
        const state = host.httpStep(session);
        if ("code" in state) finish(resultOf(state));
        else stopWaiting = wait(state, step);
      } catch (error) {
        finish(failure(error instanceof FileError ? "trust" : "other", (error as Error).message));
      }
    };

    const refused = refusal(request);
    if (refused) finish(refused);
    else step();
    return { result: promise, cancel: (): void => finish(failure("cancelled", "Cancelled")) };
  }

  #begin(request: HttpRequest): HttpSession {
    const trust = this.#trustPaths(request);
    // A fresh request means the network may have changed, and the kept connection died with it.
    if (request.fresh) this.#dropSpare();
    const session = this.#takeSpare() ?? host.httpOpen();
    host.httpBegin(
      session,
      encodeText(request.url),
      headerLines(request),
      typeof request.body === "string" ? encodeText(request.body) : request.body,
      request.trust.verify,
      ...trust,
      // To libcurl a timeout of 0 means none.
      clamp(request.connectTimeout, 1),
      clamp(request.timeout, 1),
      clamp(request.maxBytes, 0),
      request.head === true,
      request.device === undefined ? undefined : encodeText(request.device),
    );
    return session;
  }

  #trustPaths({ url, trust: { verify, cacert, capath } }: HttpRequest): TrustPaths {
    if (!verify || !/^https/i.test(url)) return [undefined, undefined];
    if (cacert || capath) return [this.#locate(cacert, "file"), this.#locate(capath, "folder")];
    // A sandbox with no bundle of its own borrows the machine's.
    const own = this.#root.folder !== undefined && this.#files.stat(SYSTEM_BUNDLE);
    return [own ? this.#locate(SYSTEM_BUNDLE, "file") : undefined, undefined];
  }

  /** libcurl would block on a FIFO, and take a missing folder for an empty one. */
  #locate(path: string | undefined, kind: Stat["kind"]): Uint8Array | undefined {
    if (!path) return undefined;
    const found = this.#files.stat(path);
    if (!found) throw new FileError("ENOENT", path, `no such ${kind}`);
    if (found.kind !== kind) throw new FileError("EINVAL", path, `not a ${kind}`);
    return this.#root.locate(path);
  }

  #keep(session: HttpSession): void {
    this.#dropSpare();
    this.#spare = { session, stopTimer: after(KEEP_CONNECTION, () => this.#dropSpare()) };
  }

  #takeSpare(): HttpSession | undefined {
    const spare = this.#spare;
    this.#spare = undefined;
    spare?.stopTimer();
    return spare?.session;
  }

  #dropSpare(): void {
    const session = this.#takeSpare();
    if (session) host.httpClose(session);
  }
}

function wait({ read, write, timeout }: HttpWait, ready: () => void): Cancel {
  const watch = (handler: (() => void) | null): void => {
    for (const fd of read) setReadHandler(fd, handler);
    for (const fd of write) setWriteHandler(fd, handler);
  };
  watch(ready);
  const stopTimer = timeout < 0 ? undefined : after(timeout, ready);
  return (): void => {
    watch(null);
    stopTimer?.();
  };
}

/** A whole number that a C int can hold. */
function clamp(value: number, least: number): number {
  return value > least ? Math.min(Math.ceil(value), 2 ** 31 - 1) : least;
}
