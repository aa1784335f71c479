/** OpenVPN, WireGuard's peers and ZeroTier. */
import { legalName } from "../../plan/natural-name.ts";
import { OPENVPN, ZEROTIER, ZEROTIER_DEFAULTS } from "../tables/vpn.ts";
import { children, type Fields, fieldsOf, type Item, textOf, toOptions } from "./fields.ts";
import type { Output } from "./output.ts";
import { checkedName, section } from "./section.ts";

function nameFrom({ value, path }: Item, key: string): string {
  return checkedName(legalName(textOf(value[key])), `${path}/${key}`);
}

export function renderOpenVpn(document: Item, output: Output): void {
  const sections = children(document, "openvpn").map((vpn) => {
    const fields = toOptions(fieldsOf({ disabled: false, ...vpn.value }, "name"), OPENVPN);
    if (!vpn.value.status) fields.delete("status_version");
    moveKeyToFile(vpn, fields, output);
    return section(vpn, "openvpn", nameFrom(vpn, "name"), fields);
  });
  output.add("openvpn", sections);
}

/** `tls_auth` holds either "path direction", or the key itself, which goes beside the CA's file. */
function moveKeyToFile({ value, path: source }: Item, fields: Fields, output: Output): void {
  const contents = textOf(value.tls_auth).trim();
  if (!value.tls_auth || contents.split(" ").length === 2) return;
  const ca = textOf(value.ca);
  const path = `${ca.slice(0, ca.lastIndexOf("/") + 1)}${textOf(value.dev)}_tls_auth.key`;
  fields.set("tls_auth", `${path} ${value.mode === "server" ? 0 : 1}`);
  output.files.push({ path, mode: "0600", contents, source: `${source}/tls_auth` });
}

export function renderPeers(document: Item, output: Output): void {
  const sections = children(document, "wireguard_peers").map((peer, index) => {
    const tunnel = nameFrom(peer, "interface");
    const fields = fieldsOf(peer.value, "interface");
    if (!peer.value.endpoint_host) fields.delete("endpoint_port");
    const name = `wgpeer_${tunnel}${index > 0 ? `_${index + 1}` : ""}`;
    return section(peer, `wireguard_${tunnel}`, name, fields);
  });
  output.add("network", sections);
}

/** Networks appear both in `join` and as sections, for ZeroTier before and after 1.14. */
export function renderZeroTier(document: Item, output: Output): void {
  const sections = children(document, "zerotier").flatMap((vpn) => {
    const networks = children(vpn, "networks");
    const value = { ...ZEROTIER_DEFAULTS, ...vpn.value };
    const fields = toOptions(fieldsOf(value, "name", "networks", "client_options"), ZEROTIER);
    const localConf = vpn.value.local_conf || vpn.value.local_conf_path;
    if (localConf) fields.set("local_conf", localConf).set("local_conf_path", localConf);
    const ids = networks.map((network) => textOf(network.value.id));
    addDeviceMap(`${value.config_path}/devicemap`, vpn, output);
    return [
      section(vpn, "zerotier", nameFrom(vpn, "name"), fields.set("join", ids)),
      ...networks.map((network) =>
        section(network, "network", nameFrom(network, "ifname"), fieldsOf(network.value, "ifname")),
      ),
    ];
  });
  output.add("zerotier", sections);
}

/** The file that names each network's device. What the document has at that path follows it. */
function addDeviceMap(path: string, vpn: Item, output: Output): void {
  const lines = children(vpn, "networks").map(({ value }) => `${value.id}=${value.ifname}\n`);
  const earlier = output.files.filter((file) => file.path === path).map((file) => file.contents);
  const contents = [`# network_id=interface_name\n${lines.join("")}`, ...earlier].join("\n");
  output.files = output.files.filter((file) => file.path !== path);
  output.files.push({ path, mode: "0644", contents, source: `${vpn.path}/config_path` });
}
