import type { Target, TargetPackage } from "../../plan/target.ts";
import type { DeviceConfiguration, JsonObject } from "../configuration.ts";
import { renderCustomPackages } from "./custom.ts";
import { listedFiles, placeFiles } from "./files.ts";
import { renderInterfaces } from "./interfaces.ts";
import { renderRoutes, renderRules, renderSwitches } from "./network.ts";
import { Output } from "./output.ts";
import { renderRadios } from "./radios.ts";
import { renderGeneral, renderLeds, renderNtp } from "./system.ts";
import { renderOpenVpn, renderPeers, renderZeroTier } from "./vpn.ts";
import { bridgesOf, renderWifi } from "./wifi.ts";

export type { DeviceConfiguration };

/**
 * The packages and files that a merged, validated document means. Throws a `Refusal`, starting
 * with a JSON Pointer, for what UCI cannot hold. The areas' order is the order of their sections.
 */
export function renderTarget(config: DeviceConfiguration, { dsa }: { dsa: boolean }): Target {
  const document = { value: config as JsonObject, path: "" };
  const output = new Output();
  output.files = listedFiles(document);
  renderGeneral(document, output);
  renderNtp(document, output);
  renderLeds(document, output);
  const interfaces = renderInterfaces(document, output, dsa);
  renderRoutes(document, output);
  renderRules(document, output);
  renderSwitches(document, output);
  renderRadios(document, output, dsa);
  renderWifi(document, output, bridgesOf(interfaces));
  renderOpenVpn(document, output);
  renderPeers(document, output);
  renderZeroTier(document, output);
  renderCustomPackages(document, output);
  const packages = new Map<string, TargetPackage>();
  for (const uci of output.packages()) packages.set(uci.name, { uci });
  const files = placeFiles(output, packages);
  return { packages, files, warnings: output.warnings };
}
