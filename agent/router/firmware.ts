import { md5Hex } from "../text/md5.ts";

export type Read = (path: string) => string | undefined;

/** Every poll asks, and the answer seldom changes. */
let latest: { readonly release: string; readonly id: string } | undefined;

/**
 * Differs after a sysupgrade: the MD5 of the release file, which the boot script can work out
 * too. The copy in ROM comes first, because operators edit the other one.
 */
export function firmwareId(read: Read): string {
  const release = read("/rom/etc/openwrt_release") ?? read("/etc/openwrt_release") ?? "";
  if (latest?.release !== release) latest = { release, id: md5Hex(release) };
  return latest.id;
}
