/** The package has a link to belay in /usr/sbin for each. */
export const OLD_NAMES = [
  "openwisp-config",
  "openwisp_config",
  "openwisp-monitoring",
  "netjson-monitoring",
  "openwisp-get-address",
  "openwisp-get-random-number",
  "openwisp-reload-config",
] as const;

export type OldName = (typeof OLD_NAMES)[number];
