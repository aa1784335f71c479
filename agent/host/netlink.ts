import host from "belay:host";
import { close, setReadHandler } from "qjs:os";
import type { Cancel } from "../../ubus-bindings/ubus/bus.ts";
import type { Netlink } from "../world/netlink.ts";

export const netlink: Netlink = {
  littleEndian: new Uint8Array(Uint16Array.of(1).buffer)[0] === 1,
  send(protocol, request, receive): Cancel {
    const fd = host.netlink(protocol, request);
    let open = true;
    setReadHandler(fd, () => {
      const bytes = host.read(fd);
      if (bytes !== undefined) receive(bytes);
    });
    return (): void => {
      if (!open) return;
      open = false;
      setReadHandler(fd, null);
      close(fd);
    };
  },
};
