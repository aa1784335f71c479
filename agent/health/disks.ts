import type { Capacity, Disk, Resources } from "./model.ts";
import { isLocal, isSafeToReach, type Mount } from "./mounts.ts";
import { orNothing, type Sources } from "./sources.ts";
import { tidyText, unlessEmpty } from "./values.ts";

export function collectDisks(sources: Sources): Pick<Resources, "disk" | "flash" | "storage"> {
  const mounts = sources.mounts();
  // The server adds the disks up, so one that is mounted twice must count once.
  const disks = new Map<string, Disk>();
  const flash: Disk[] = [];
  const storage: Disk[] = [];
  for (const mount of mounts.values()) {
    const { source, point } = mount;
    if (!isLocal(mount) || disks.has(source) || !isSafeToReach(point, mounts)) continue;
    const disk = measure(sources, mount);
    if (!disk) continue;
    disks.set(source, disk);
    if (point === "/overlay" || point === "/") flash.push(disk);
    else if (mount.writable) storage.push(disk);
  }
  return { disk: unlessEmpty([...disks.values()]), flash: addUp(flash), storage: addUp(storage) };
}

function addUp(disks: Disk[]): Capacity | undefined {
  return unlessEmpty(disks)?.reduce(
    (sum, disk) => ({ total: sum.total + disk.size_bytes, free: sum.free + disk.available_bytes }),
    { total: 0, free: 0 },
  );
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
