import type { Disk } from "./disk.ts";

/** UCI options by name. `undefined` leaves out one that the lab would set. */
export type Options = Readonly<Record<string, string | number | readonly string[] | undefined>>;

export interface AgentSettings {
  /** For `/etc/config/openwisp`. */
  readonly openwisp?: Options | undefined;
  /** For `/etc/config/openwisp-monitoring`. */
  readonly monitoring?: Options | undefined;
  /** For `/etc/config/belay`. */
  readonly belay?: Options | undefined;
}

/** The text of one named UCI section. */
export function section(type: string, name: string, options: Options): string {
  const quote = (value: string | number): string => `'${String(value).replaceAll("'", "'\\''")}'`;
  const lines = Object.entries(options).flatMap(([option, value]) => {
    if (value === undefined) return [];
    if (typeof value !== "object") return [`\toption ${option} ${quote(value)}\n`];
    return value.map((item) => `\tlist ${option} ${quote(item)}\n`);
  });
  return `\nconfig ${type} ${quote(name)}\n${lines.join("")}`;
}

/** Writes the agent's three settings files, with waits cut short unless `settings` says more. */
export function writeSettings(disk: Disk, { openwisp, monitoring, belay }: AgentSettings): void {
  const fast = { bootup_delay: 0, post_reload_delay: 0, interval: 2, registration_interval: 1 };
  disk.write("/etc/config/openwisp", section("controller", "http", { ...fast, ...openwisp }));
  disk.write(
    "/etc/config/openwisp-monitoring",
    section("monitoring", "monitoring", { bootup_delay: 0, ...monitoring }),
  );
  disk.write("/etc/config/belay", section("belay", "main", { confirm_timeout: 5, ...belay }));
}
