import { expect, test } from "vitest";
import { describeDamage, isSettled } from "../../../agent/router/network.ts";
import { up } from "./interfaces.ts";

const network = (...interfaces) => ({ interfaces, pending: new Set<string>() });
const pending = (...names: string[]) => ({ interfaces: [], pending: new Set(names) });
const via = (nexthop: string) => ({ route: [{ mask: 0, nexthop }] });
const wan = up("wan", ["192.0.2.2"], via("192.0.2.1"));

test.for([
  ["wan lost its address (the interface is gone)", []],
  ["wan lost its address", [{ ...wan, up: false }]],
  ["wan lost its address (NO_DEVICE)", [up("wan", [], { errors: [{ code: "NO_DEVICE" }] })]],
  ["wan went from 192.0.2.2 to 198.51.100.7", [up("wan", ["198.51.100.7"])]],
  ["wan changed its gateway from 192.0.2.1 to 192.0.2.9", [{ ...wan, ...via("192.0.2.9") }]],
  ["wan lost its default route", [up("wan", ["192.0.2.2"])]],
])("says: %s", ([damage, now]) => {
  expect(describeDamage(network(wan), network(...now))).toEqual([damage]);
});

test("uplinks come first", () => {
  const damage = describeDamage(network(up("lan", ["10.0.0.1"]), wan), network());
  expect(damage.map((line) => line.split(" ")[0])).toEqual(["wan", "lan"]);
});

test("an added address, an interface that never worked and a silent netifd are no damage", () => {
  const grown = up("wan", ["192.0.2.7", "192.0.2.2"], via("192.0.2.1"));
  expect(describeDamage(network(wan, up("wan6", [])), network(grown))).toEqual([]);
  expect(describeDamage(network(wan), undefined)).toEqual([]);
});

test("only what is newly pending, or a netifd that went silent, is unsettled", () => {
  expect(isSettled(pending("wan6"), pending("wan6"))).toBe(true);
  expect(isSettled(undefined, undefined)).toBe(true);
  expect(isSettled(pending("wan6"), pending("wan6", "wan"))).toBe(false);
  expect(isSettled(pending(), undefined)).toBe(false);
});
