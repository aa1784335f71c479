/**
 * Gives all test files one real OpenWISP server, as `inject("openwisp")`.
 *
 * OPENWISP_RELEASE picks one of releases/. To add an OpenWISP module, pin it and what it needs
 * there, and list it in django_site/settings.py and urls.py; the caches renew themselves.
 */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import "../../lab/exit-on-signals.ts";
import { type Site, startDjango } from "./django.ts";
import { startInfluxdb } from "./influxdb.ts";
import { install, progress } from "./install.ts";
import type { Service } from "./service.ts";

declare module "vitest" {
  export interface ProvidedContext {
    openwisp: Site;
  }
}

export default async function setup(project: TestProject): Promise<() => Promise<void>> {
  const installation = await install(process.env.OPENWISP_RELEASE || "1.3");
  const data = mkdtempSync(join(tmpdir(), "belay-openwisp-"));
  // Ctrl-C skips the teardown, and any exit handler that comes after vitest's own.
  process.prependOnceListener("exit", () =>
    rmSync(data, { recursive: true, force: true, maxRetries: 3 }),
  );

  const running: Service[] = [];
  const stopAll = async (): Promise<void> => {
    for (const service of running.reverse()) await service.stop();
  };
  try {
    progress(`Starting InfluxDB and OpenWISP ${installation.release}`);
    const influxdb = await startInfluxdb(installation.influxd, data);
    running.push(influxdb);
    const django = await startDjango(installation, data, influxdb.port);
    running.push(django);
    project.provide("openwisp", django.site);
  } catch (error) {
    await stopAll();
    throw error;
  }
  return stopAll;
}
