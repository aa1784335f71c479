import { randomUUID } from "node:crypto";
import { mkdirSync, symlinkSync } from "node:fs";
import type { CallLog } from "./calls.ts";
import type { Disk } from "./disk.ts";
import { HARDWARE } from "./hardware.ts";
import { STOCK_CONFIG, STOCK_SERVICES } from "./stock-config.ts";

/** Lays out what a stock OpenWrt has on flash. */
export function installFirmware(disk: Disk, calls: CallLog): void {
  for (const [name, text] of Object.entries(STOCK_CONFIG)) disk.write(`/etc/config/${name}`, text);
  for (const [name, triggers] of Object.entries(STOCK_SERVICES)) {
    disk.write(`/etc/init.d/${name}`, initScript(calls, name, triggers), 0o755);
  }
  disk.write("/sbin/hotplug-call", hotplugCall(calls), 0o755);
  const { distribution, version, target, description } = HARDWARE.release;
  disk.write(
    "/etc/openwrt_release",
    `DISTRIB_ID='${distribution}'
DISTRIB_RELEASE='${version}'
DISTRIB_REVISION='r1-sandbox'
DISTRIB_TARGET='${target}'
DISTRIB_ARCH='mipsel_24kc'
DISTRIB_DESCRIPTION='${description}'
`,
  );
  symlinkSync("tmp", disk.path("/var"));
}

/** Fills `/tmp`, `/proc` and `/sys` as a fresh boot does, with a new boot id. */
export function bootKernel(disk: Disk): void {
  const { model, system, memory, ports } = HARDWARE;
  mkdirSync(disk.path("/tmp/run/ubus"), { recursive: true });
  disk.write("/tmp/sysinfo/model", `${model}\n`);
  disk.write("/proc/sys/kernel/random/boot_id", `${randomUUID()}\n`);
  disk.write("/proc/sys/kernel/hostname", "OpenWrt\n");
  disk.write("/proc/cpuinfo", `system type\t\t: ${system}\nprocessor\t\t: 0\n`);
  disk.write("/proc/loadavg", "0.08 0.03 0.01 1/58 1742\n");
  disk.write("/proc/uptime", "42.00 39.50\n");
  disk.write(
    "/proc/meminfo",
    `MemTotal:       ${memory.total / 1024} kB
MemFree:         ${memory.free / 1024} kB
MemAvailable:    ${memory.available / 1024} kB
Buffers:             0 kB
Cached:          ${memory.cached / 1024} kB
SwapTotal:           0 kB
SwapFree:            0 kB
Shmem:               0 kB
`,
  );
  disk.write(
    "/proc/mounts",
    `proc /proc proc rw,nosuid,nodev,noexec,noatime 0 0
sysfs /sys sysfs rw,nosuid,nodev,noexec,noatime 0 0
tmpfs /tmp tmpfs rw,nosuid,nodev,noatime 0 0
/dev/mtdblock6 /overlay jffs2 rw,noatime 0 0
overlayfs:/overlay / overlay rw,noatime,lowerdir=/,upperdir=/overlay/upper,workdir=/overlay/work 0 0
`,
  );
  for (const [name, mac] of [["lo", "00:00:00:00:00:00"], ...ports]) {
    disk.write(`/sys/class/net/${name}/address`, `${mac}\n`);
  }
}

/** An init script that records its calls. With `triggers`, procd reloads it for those packages. */
export function initScript(calls: CallLog, name: string, triggers: readonly string[]): string {
  const script = `#!/bin/sh\n${calls.command(`init ${name} $*`)}\n`;
  if (triggers.length === 0) return script;
  return `${script}
service_triggers() {
	procd_add_reload_trigger ${triggers.join(" ")}
}
`;
}

function hotplugCall(calls: CallLog): string {
  return `#!/bin/sh
${calls.command("hotplug $ACTION")}
for script in "$BELAY_ROOT/etc/hotplug.d/$1"/*; do
	if [ -f "$script" ]; then (. "$script"); fi
done
exit 0
`;
}
