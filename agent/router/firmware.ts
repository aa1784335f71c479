import { md5Hex } from "../text/md5.ts";

export type Read = (path: string) => string | undefined;

/**
 * Differs after a sysupgrade: the MD5 of the release file, which the boot script can work out
 * too. The copy in ROM comes first, because operators edit the other one.
 */
export function firmwareId(read: Read): string {
  return md5Hex(read("/rom/etc/openwrt_release") ?? read("/etc/openwrt_release") ?? "");
}
