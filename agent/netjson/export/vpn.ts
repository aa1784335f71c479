/** OpenVPN, WireGuard's peers and ZeroTier. */
import { move } from "../render/fields.ts";
import { OPENVPN, PEER, ZEROTIER, ZEROTIER_NETWORK } from "../tables/vpn.ts";
import { type Draft, objectOf, toFields } from "./draft.ts";

export function exportVpns(draft: Draft): void {
  for (const vpn of draft.open("openvpn", "openvpn")) {
    draft.offer("openvpn", toFields(vpn.options, OPENVPN).set("name", vpn.name), vpn);
  }
  for (const peer of draft.open("network", "wireguard_.+")) {
    const tunnel = peer.type.slice("wireguard_".length);
    draft.offer("wireguard_peers", toFields(peer.options, PEER).set("interface", tunnel), peer);
  }
  const [vpn] = draft.open("zerotier", "zerotier");
  if (!vpn) return;
  const networks = draft.open("zerotier", "network");
  const items = networks.map(({ name, options }) =>
    objectOf(toFields(options, ZEROTIER_NETWORK).set("ifname", name)),
  );
  const fields = toFields(vpn.options, ZEROTIER).set("name", vpn.name).set("networks", items);
  move(["join", "local_conf"], fields);
  draft.offer("zerotier", fields, vpn, ...networks);
}
