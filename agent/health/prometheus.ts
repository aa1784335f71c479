/** A sample in Prometheus's text format, for node-exporter's textfile collector. */
import type { Connections, Interface, Resources, Sample } from "./model.ts";

type Labels = Readonly<Record<string, string | undefined>>;
type Value = number | boolean | undefined;
type Add = (name: string, value: Value, labels?: Labels) => void;

const CLOCK_TICKS = 100;
const LOAD_MINUTES = [1, 5, 15];

/** `isSwapped` tells whose counters the sample has swapped; here they run the true way. */
export function prometheusText(sample: Sample, isSwapped: (device: string) => boolean): string {
  // The format wants a metric's series together, and one repeated series spoils the whole file.
  const metrics = new Map<string, Map<string, number>>();
  const add: Add = (name, value, labels = {}) => {
    if (value === undefined) return;
    const series = metrics.get(name) ?? new Map<string, number>();
    metrics.set(name, series.set(labelText(labels), Number(value)));
  };

  add("router_info", 1, { hostname: sample.general?.hostname });
  add("uptime_seconds", sample.general?.uptime);
  addResources(add, sample.resources ?? {});
  for (const device of sample.interfaces ?? []) {
    addTraffic(add, device, isSwapped(device.name));
    addRadios(add, device);
  }
  add("dhcp_leases", sample.dhcp_leases?.length ?? 0);
  add("neighbors", sample.neighbors?.length ?? 0);

  const lines: string[] = [];
  for (const [name, series] of metrics) {
    lines.push(`# TYPE belay_${name} ${name.endsWith("_total") ? "counter" : "gauge"}\n`);
    for (const [labels, value] of series) lines.push(`belay_${name}${labels} ${value}\n`);
  }
  return lines.join("");
}

function labelText(labels: Labels): string {
  const pairs = Object.entries(labels).flatMap(([name, value]) =>
    value ? `${name}="${escapeLabel(value)}"` : [],
  );
  return pairs.length > 0 ? `{${pairs.join(",")}}` : "";
}

/** The format has an escape for no control character but the newline. */
function escapeLabel(value: string): string {
  return value
    .replace(/["\\]/g, "\\$&")
    .replaceAll("\n", "\\n")
    .replace(/[\p{Cc}\p{Surrogate}]/gu, "\ufffd");
}

function entries<Item>(table: object | undefined): [string, Item][] {
  return Object.entries(table ?? {});
}

function addResources(add: Add, resources: Resources): void {
  const { frequency, ...times } = resources.cpu ?? {};
  for (const [index, minutes] of LOAD_MINUTES.entries()) {
    add(`load${minutes}`, resources.load?.[index]);
  }
  add("cpus", resources.cpus);
  add("cpu_frequency_hertz", frequency && frequency * 1e6);
  for (const [mode, ticks] of entries<number>(times)) {
    add("cpu_seconds_total", ticks / CLOCK_TICKS, { mode });
  }
  for (const part of ["memory", "swap", "flash", "storage"] as const) {
    for (const [name, bytes] of entries<number>(resources[part]))
      add(`${part}_${name}_bytes`, bytes);
  }
  for (const disk of resources.disk ?? []) {
    const labels = { mountpoint: disk.mount_point, device: disk.filesystem };
    for (const name of ["size_bytes", "used_bytes", "available_bytes"] as const) {
      add(`disk_${name}`, disk[name], labels);
    }
  }
  for (const [state, count] of entries<number>(resources.processes))
    add("processes", count, { state });
  for (const [family, { tcp, udp }] of entries<Connections>(resources.connections)) {
    add("connections", tcp, { family, protocol: "tcp" });
    add("connections", udp, { family, protocol: "udp" });
  }
}

function addTraffic(add: Add, { name, up, statistics }: Interface, swapped: boolean): void {
  const labels = { device: name };
  add("network_up", up, labels);
  for (const counter of ["bytes", "packets", "errors", "dropped"]) {
    const [rx, tx] = [statistics?.[`rx_${counter}`], statistics?.[`tx_${counter}`]];
    add(`network_receive_${counter}_total`, swapped ? tx : rx, labels);
    add(`network_transmit_${counter}_total`, swapped ? rx : tx, labels);
  }
}

function addRadios(add: Add, { name: device, wireless, mobile }: Interface): void {
  if (wireless) {
    const { ssid, mode, clients = [] } = wireless;
    add("wifi_info", 1, { device, ssid, mode });
    add("wifi_channel", wireless.channel, { device });
    add("wifi_frequency_hertz", wireless.frequency * 1e6, { device });
    for (const measure of ["tx_power", "noise", "signal"] as const) {
      add(`wifi_${measure}_dbm`, wireless[measure], { device });
    }
    add("wifi_clients", clients.length, { device });
    for (const { mac, signal } of clients) add("wifi_client_signal_dbm", signal, { device, mac });
  }
  if (!mobile) return;
  const { operator_name: operator, model, connection_status: state } = mobile;
  add("modem_info", 1, { device, operator, model, state });
  for (const [technology, values] of entries<object>(mobile.signal)) {
    for (const [measure, value] of entries<number>(values)) {
      add("modem_signal", value, { device, technology, measure });
    }
  }
}
