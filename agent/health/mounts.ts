/**
 * Touching a dead network or FUSE mount would block the whole daemon, and no deadline could end
 * that. So only file systems known to be local are touched.
 */
const LOCAL =
  /^(?:ext[234]|f2fs|jffs2|ubifs|yaffs2?|squashfs|erofs|btrfs|xfs|vfat|exfat|ntfs3?|hfsplus)$/;
const NETWORK_BLOCK_DEVICE = /^\/dev\/(?:nbd|rbd|drbd|etherd)/;
/** No disks, but safe to pass through. */
const IN_KERNEL = /^(?:rootfs|overlay(?:fs)?|tmpfs|devtmpfs|ramfs|autofs)$/;

export interface Mount {
  readonly source: string;
  readonly point: string;
  readonly type: string;
  readonly writable: boolean;
}

/** By mount point. */
export type Mounts = ReadonlyMap<string, Mount>;

/** A later mount hides an earlier one at the same point. */
export function parseMounts(table: string): Mounts {
  const mounts = new Map<string, Mount>();
  for (const line of table.split("\n")) {
    const [source, point, type, options] = line.split(" ", 4).map(decodeOctal);
    const writable = !options?.startsWith("ro");
    if (source && point && type) mounts.set(point, { source, point, type, writable });
  }
  return mounts;
}

function decodeOctal(field: string): string {
  return field.replace(/\\([0-7]{3})/g, (_, code) => String.fromCharCode(Number.parseInt(code, 8)));
}

export function isLocal(mount: Mount): boolean {
  return LOCAL.test(mount.type) && !NETWORK_BLOCK_DEVICE.test(mount.source);
}

export function isSafeToReach(path: string, mounts: Mounts): boolean {
  for (let end = path.lastIndexOf("/"); end > 0; end = path.lastIndexOf("/", end - 1)) {
    const above = mounts.get(path.slice(0, end));
    if (above && !isLocal(above) && !IN_KERNEL.test(above.type)) return false;
  }
  return true;
}
