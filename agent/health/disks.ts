import type { Disk } from "./model.ts";
import { orNothing, type Sources } from "./sources.ts";
import { tidyText, unlessEmpty } from "./values.ts";

/**
 * Asking a dead network or FUSE mount for its size would block the whole daemon, and no deadline
 * could end that. So only file systems known to be local are asked.
 */
const LOCAL =
  /^(?:ext[234]|f2fs|jffs2|ubifs|yaffs2?|squashfs|erofs|btrfs|xfs|vfat|exfat|ntfs3?|hfsplus)$/;
const NETWORK_BLOCK_DEVICE = /^\/dev\/(?:nbd|rbd|drbd|etherd)/;
/** Not reported, but safe to pass through on the way to a mount beneath them. */
const IN_KERNEL = /^(?:rootfs|overlay(?:fs)?|tmpfs|devtmpfs|ramfs|autofs)$/;

interface Mount {
  readonly source: string;
  readonly point: string;
  readonly type: string;
}

export function collectDisks(sources: Sources): Disk[] | undefined {
  const mounts = parseMounts(sources.read("/proc/mounts"));
  // The server adds the disks up, so one that is mounted twice must count once.
  const disks = new Map<string, Disk>();
  for (const mount of mounts.values()) {
    if (!isLocal(mount) || disks.has(mount.source) || !isSafeToReach(mount, mounts)) continue;
    const disk = measure(sources, mount);
    if (disk) disks.set(mount.source, disk);
  }
  return unlessEmpty([...disks.values()]);
}

/** By mount point. A later mount hides an earlier one at the same point. */
function parseMounts(table: string): Map<string, Mount> {
  const mounts = new Map<string, Mount>();
  for (const line of table.split("\n")) {
    const [source, point, type] = line.split(" ", 3).map(decodeOctal);
    if (source && point && type) mounts.set(point, { source, point, type });
  }
  return mounts;
}

function decodeOctal(field: string): string {
  return field.replace(/\\([0-7]{3})/g, (_, code) => String.fromCharCode(Number.parseInt(code, 8)));
}

function isLocal(mount: Mount): boolean {
  return LOCAL.test(mount.type) && !NETWORK_BLOCK_DEVICE.test(mount.source);
}

function isSafeToReach({ point }: Mount, mounts: ReadonlyMap<string, Mount>): boolean {
  for (let end = point.lastIndexOf("/"); end > 0; end = point.lastIndexOf("/", end - 1)) {
    const above = mounts.get(point.slice(0, end));
    if (above && !isLocal(above) && !IN_KERNEL.test(above.type)) return false;
  }
  return true;
}

/** The figures that `df` would print. */
function measure(sources: Sources, mount: Mount): Disk | undefined {
  const space = orNothing(() => sources.world.files.space(mount.point));
  if (!space?.total) return undefined;
  const used = Math.max(0, space.total - space.free);
  return {
    mount_point: tidyText(mount.point) ?? "",
    filesystem: tidyText(mount.source) ?? "",
    size_bytes: space.total,
    used_bytes: used,
    available_bytes: space.available,
    used_percent: used && Math.round((100 * used) / (used + space.available)),
  };
}
