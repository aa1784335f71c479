import { expect, test } from "vitest";
import type { Step } from "../../../agent/plan/step.ts";
import { readSettings } from "../../../agent/settings/read.ts";
import { countdownOf, holdOf, isHarmless } from "../../../agent/transaction/terms.ts";

const file = (path: string): Step => ({ kind: "file", path, before: undefined, after: undefined });
const reload = (name: string): Step => ({ kind: "reload", name });

function settings(post_reload_delay: number, confirm_timeout: number) {
  const { controller, belay, monitoring } = readSettings(() => undefined).settings;
  return {
    controller: { ...controller, post_reload_delay },
    belay: { ...belay, confirm_timeout },
    monitoring,
  };
}

test.each([
  ["system", true, [file("/etc/config/system"), reload("system")]],
  ["the banner", true, [file("/etc/banner")]],
  ["section names alone", true, [file("/etc/config/network")]],
  ["system and firewall", false, [reload("system"), reload("firewall")]],
  ["an unknown package", false, [reload("mystery")]],
  ["an unknown file", false, [file("/etc/hosts")]],
])("a change to %s is harmless: %s", (_name, harmless, steps) => {
  expect(isHarmless(steps)).toBe(harmless);
});

test("the hold follows post_reload_delay, but always outlasts procd's trigger", () => {
  expect([holdOf(settings(20, 120)), holdOf(settings(0, 120))]).toEqual([20_000, 3000]);
});

test("time already lost comes out of the countdown, which is never shorter than the hold", () => {
  expect(countdownOf(settings(5, 120), { spent: 60_000 })).toBe(60_000);
  expect(countdownOf(settings(5, 120), { spent: 500_000 })).toBeGreaterThan(5000);
  expect(countdownOf(settings(30, 1))).toBeGreaterThan(30_000);
});
