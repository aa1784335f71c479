import type { Ubus, UbusMethod, UbusTable } from "../../../ubus-bindings/ubus/bus.ts";
import { asUbusError, failureOf, Status, UbusError } from "../../../ubus-bindings/ubus/error.ts";
import type { Lifetime } from "./lifetime.ts";

interface Listener {
  readonly pattern: string;
  readonly owner: Lifetime;
  hear(event: string, data: UbusTable): void;
}

const DEFAULT_TIMEOUT = 30_000;

function matches(pattern: string, name: string): boolean {
  return pattern.endsWith("*") ? name.startsWith(pattern.slice(0, -1)) : name === pattern;
}

/** ubusd without the wire format. A request takes a millisecond. */
export class SimBus {
  /** False while ubusd is away. Objects and listeners are back as soon as it is. */
  running = false;
  /** Objects whose calls are never answered. */
  readonly hung = new Set<string>();
  readonly #objects = new Map<string, Readonly<Record<string, UbusMethod>>>();
  readonly #listeners = new Set<Listener>();

  /** A client, whose objects and listeners go when `life` ends. */
  connect(life: Lifetime): Ubus {
    const owned: (() => void)[] = [];
    const own = (dispose: () => void) => owned[owned.push(life.own(dispose)) - 1];
    const request = <Result>(subject: string, timeout: number, serve: () => Result) =>
      new Promise<Awaited<Result>>((resolve, reject) => {
        const fail = (error: unknown): void => reject(failureOf(subject, error));
        life.after(1, () => {
          if (!this.running) return fail(new UbusError(Status.ConnectionFailed));
          const cancel = life.after(timeout, () => fail(new UbusError(Status.Timeout)));
          const ifAlive =
            <T>(settle: (value: T) => void) =>
            (value: T): void => {
              cancel();
              if (life.isAlive) settle(value);
            };
          (async () => await serve())().then(ifAlive(resolve), ifAlive(fail));
        });
      });
    return {
      call: (object, method, args = {}, { timeout = DEFAULT_TIMEOUT } = {}) =>
        request(`call ${object} ${method}`, timeout, () => this.#invoke(object, method, args)),
      list: (pattern) =>
        request(`list ${pattern}`, DEFAULT_TIMEOUT, () =>
          [...this.#objects.keys()].filter((name) => matches(pattern, name)).sort(),
        ),
      send: (event, data) =>
        request(`send ${event}`, DEFAULT_TIMEOUT, () => {
          for (const { pattern, owner, hear } of this.#listeners) {
            if (owner !== life && matches(pattern, event)) owner.after(0, () => hear(event, data));
          }
        }),
      listen: (pattern, hear) => {
        const listener = { pattern, owner: life, hear };
        this.#listeners.add(listener);
        return own(() => this.#listeners.delete(listener));
      },
      publish: (object, methods) => {
        if (!life.isAlive || this.#objects.has(object)) return () => {};
        this.#objects.set(object, methods);
        return own(() => this.#objects.delete(object));
      },
      close: () => {
        for (const dispose of owned.splice(0)) dispose();
      },
    };
  }

  async #invoke(object: string, method: string, args: UbusTable): Promise<UbusTable> {
    const methods = this.#objects.get(object);
    if (!methods) throw new UbusError(Status.NotFound);
    if (this.hung.has(object)) return new Promise(() => {});
    if (!Object.hasOwn(methods, method)) throw new UbusError(Status.MethodNotFound);
    try {
      return (await methods[method].handle(args)) ?? {};
    } catch (error) {
      throw asUbusError(error, Status.UnknownError);
    }
  }
}
