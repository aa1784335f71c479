import { each, FLAG, INTEGER, table } from "./table.ts";

export const ROUTE = table(
  ["device", "interface"],
  ["next", "gateway"],
  ["cost", "metric", INTEGER],
  ...each(FLAG, "onlink"),
);

export const RULE = table(...each(INTEGER, "tos goto"), ...each(FLAG, "invert"));

export const SWITCH = table(...each(FLAG, "reset enable_vlan"));

export const SWITCH_VLAN = table(...each(INTEGER, "vlan vid"));
