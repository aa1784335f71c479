import type { FromSchema } from "json-schema-to-ts";
import type { belaySchema, controllerSchema, monitoringSchema } from "./schemas.ts";

export type ControllerSettings = Readonly<FromSchema<typeof controllerSchema>>;
export type MonitoringSettings = Readonly<FromSchema<typeof monitoringSchema>>;
export type BelaySettings = Readonly<FromSchema<typeof belaySchema>>;

/** Fields are named as in UCI. Times are seconds, and every default is filled in. */
export type Settings = {
  readonly controller: ControllerSettings;
  readonly monitoring: MonitoringSettings;
  readonly belay: BelaySettings;
};

/** Checked values that stand in for the files' in one process. */
export type Overrides = { readonly [Part in keyof Settings]?: Partial<Settings[Part]> };

/** The UCI section that holds one part of the settings. */
export interface Home {
  readonly path: string;
  readonly type: string;
  readonly name: string;
}

export const HOMES = {
  controller: { path: "/etc/config/openwisp", type: "controller", name: "http" },
  monitoring: { path: "/etc/config/openwisp-monitoring", type: "monitoring", name: "monitoring" },
  belay: { path: "/etc/config/belay", type: "belay", name: "main" },
} as const satisfies Record<keyof Settings, Home>;

/** Read apart from the rest, and only where the file exists. */
export const DYNAPOINT: Home = { path: "/etc/config/dynapoint", type: "rule", name: "internet" };
