/** The time-series database of openwisp-monitoring. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { freePort, type Service, startService } from "./service.ts";

/** Starts an empty InfluxDB whose files are all in `data`. */
export async function startInfluxdb(
  influxd: string,
  data: string,
): Promise<Service & { port: number }> {
  const port = await freePort();
  const folder = (name: string): string => JSON.stringify(join(data, "influxdb", name));
  const config = join(data, "influxdb.conf");
  // Debian's build knows the first of the two switches for usage reports, InfluxData's the second.
  writeFileSync(
    config,
    `reporting-enabled = false
reporting-disabled = true
bind-address = "127.0.0.1:0"
[meta]
dir = ${folder("meta")}
[data]
dir = ${folder("data")}
wal-dir = ${folder("wal")}
[monitor]
store-enabled = false
[http]
bind-address = "127.0.0.1:${port}"
`,
  );
  const service = await startService({
    program: influxd,
    args: ["run", "-config", config],
    // INFLUXDB_* variables would override the file.
    env: {},
    log: join(data, "influxdb.log"),
    readyUrl: `http://127.0.0.1:${port}/ping`,
  });
  return { ...service, port };
}
