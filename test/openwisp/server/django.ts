/** OpenWISP itself: the Django project in django_site/. */
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { produce } from "../../../packaging/build/folders.ts";
import { fingerprint, type Installation, progress } from "./install.ts";
import { freePort, type Service, startService } from "./service.ts";

/** How tests reach the running server. The credentials are made afresh for each run. */
export interface Site {
  release: string;
  port: number;
  /** For the REST API and the admin pages, both as the superuser `admin`. */
  token: string;
  password: string;
  /** The file with every request and traceback. */
  log: string;
}

const HERE = fileURLToPath(new URL(".", import.meta.url));

/** Starts the server with no devices or templates, and all its files in `data`. */
export async function startDjango(
  installation: Installation,
  data: string,
  influxdbPort: number,
): Promise<Service & { site: Site }> {
  // Built from nothing, so that no proxy or Django setting of the caller's gets in.
  const env = {
    PATH: process.env.PATH,
    PYTHONPATH: HERE,
    PYTHONUNBUFFERED: "1",
    PYTHONUTF8: "1",
    // They are about memcached and the like, and would bury the tracebacks.
    PYTHONWARNINGS: "ignore",
    SITE_DATA: data,
    SITE_INFLUXDB_PORT: String(influxdbPort),
  };
  await prepareDatabase(installation, join(data, "openwisp.sqlite3"), env);

  const random = (): string => randomBytes(16).toString("hex");
  const site: Site = {
    release: installation.release,
    port: await freePort(),
    token: random(),
    password: random(),
    log: join(data, "django.log"),
  };
  const service = await startService({
    program: installation.python,
    args: ["-m", "django_site", "serve"],
    env: {
      ...env,
      SITE_PORT: String(site.port),
      SITE_TOKEN: site.token,
      SITE_PASSWORD: site.password,
    },
    log: site.log,
    readyUrl: `http://127.0.0.1:${site.port}/admin/login/`,
  });
  return { ...service, site };
}

/** Migrating takes long, so its result is kept until the packages or the settings change. */
async function prepareDatabase(
  { python, cache }: Installation,
  database: string,
  env: NodeJS.ProcessEnv,
): Promise<void> {
  const settings = readFileSync(join(HERE, "django_site/settings.py"));
  const migrated = join(cache, `migrated-${fingerprint(settings)}.sqlite3`);
  if (existsSync(migrated)) {
    copyFileSync(migrated, database);
    return;
  }
  progress("Creating OpenWISP's database");
  execFileSync(python, ["-m", "django_site", "migrate"], { env, stdio: "inherit" });
  await produce(migrated, (draft) => copyFileSync(database, draft));
}
