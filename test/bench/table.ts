import { columns } from "../../agent/cli/columns.ts";
import { type Figure, type Unit, verdictOf } from "./figure.ts";

const DECIMALS: Record<Unit, number> = { ms: 2, MB: 2, kB: 0, processes: 0, times: 1 };

function amount(value: number | undefined, unit: Unit): string {
  if (value === undefined) return "-";
  return value.toFixed(DECIMALS[unit]) + (unit === "processes" ? "" : ` ${unit}`);
}

export function table(figures: readonly Figure[]): string {
  return columns([
    ["", "openwisp-config", "belay", "at most", "", ""],
    ...figures.map((figure) => [
      figure.what,
      ...[figure.old, figure.belay, figure.limit].map((value) => amount(value, figure.unit)),
      verdictOf(figure),
      figure.note ?? "",
    ]),
  ]);
}
