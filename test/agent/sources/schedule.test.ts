import { expect, test } from "vitest";
import { readSettings } from "../../../agent/settings/read.ts";
import { nextPause } from "../../../agent/sources/schedule.ts";

const defaults = readSettings(() => undefined).settings.controller;

/** The shortest and the longest pause, in seconds. */
function range(code, failures, { registered = true, retryAfter, ...settings } = {}) {
  const trouble = code && { ok: false, problem: { code, message: "" }, retryAfter };
  const pause = (random: number) =>
    nextPause({ ...defaults, ...settings }, { trouble, failures, registered }, () => random);
  return [0, 1].map((random) => Math.round(pause(random) / 100) / 10);
}

test.for([
  ["a good poll", undefined, 0, {}, [108, 132]],
  ["a look for settings", "not-joined", 50, {}, [108, 132]],
  ["the first failure", "unreachable", 1, {}, [7.5, 15]],
  ["the third failure", "unreachable", 3, {}, [30, 60]],
  ["a long outage", "unreachable", 5000, {}, [150, 300]],
  ["a long outage at a short interval", "unreachable", 99, { interval: 10 }, [20, 40]],
  ["a long outage at a long interval", "unreachable", 99, { interval: 7200 }, [3600, 7200]],
  ["a failed registration", "unreachable", 1, { registered: false }, [15, 30]],
  ["a refused registration", "registration-refused", 1, { registered: false }, [60, 120]],
  ["many refused registrations", "registration-refused", 99, { registered: false }, [300, 600]],
  ["the first 404", "device-unknown", 1, {}, [12.9, 21.6]],
  ["the fifth 404", "device-unknown", 5, {}, [540, 660]],
  ["dormancy at a long interval", "device-unknown", 5, { interval: 1800 }, [3240, 3960]],
  ["a Retry-After beyond the cap", "controller-busy", 1, { retryAfter: 1e6 }, [1000, 1250]],
  ["a Retry-After of 0", "controller-busy", 1, { retryAfter: 0 }, [7.5, 15]],
])("the pause after %s is jittered within its range", ([, code, failures, more, expected]) => {
  expect(range(code, failures, more)).toEqual(expected);
});
