/** The ubus object `belay`. The code that answers is compiled at the first call. */
import type { Cancel, UbusMethod } from "../../ubus-bindings/ubus/bus.ts";
import type { Session } from "../session.ts";
import type { Calls } from "./calls.ts";

/** Each is the command of that name. A boolean is its flag; the others are its operands, in order. */
export const SIGNATURES: Readonly<Record<string, NonNullable<UbusMethod["signature"]>>> = {
  status: {},
  history: {},
  diff: { a: "int32", b: "int32" },
  doctor: {},
  health: {},
  sync: { force: "boolean" },
  confirm: {},
  rollback: { generation: "int32" },
  join: { url: "string", secret: "string" },
};

export function publishObject(session: Session): Cancel {
  let calls: Calls | undefined;
  const methods: Record<string, UbusMethod> = {};
  for (const [name, signature] of Object.entries(SIGNATURES)) {
    methods[name] = {
      signature,
      async handle(args): Promise<Awaited<ReturnType<Calls["answer"]>>> {
        const { Calls } = await import("./calls.ts");
        calls ??= new Calls(session);
        return await calls.answer(name, args);
      },
    };
  }
  return session.world.ubus.publish("belay", methods);
}
