import { each, FLAG, INTEGER, table } from "./table.ts";

export const GENERAL = table(["timezone", "zonename"]);

export const DEFAULT_HOSTNAME = "OpenWRT";

export const NTP = table(...each(FLAG, "enabled enable_server"));

export const LED = table(...each(FLAG, "default"), ...each(INTEGER, "delayoff delayon interval"));
