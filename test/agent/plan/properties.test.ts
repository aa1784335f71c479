import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { afterEach, describe, expect, it } from "vitest";
import { EMPTY_LEDGER } from "../../../agent/plan/ledger.ts";
import { parseUci } from "../../../ubus-bindings/uci/parse.ts";
import { Router, shorthand, uci } from "./router.ts";

const RUNS = { seed: 20240611, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) };

// Few names and values, so that sections meet often. The package and types have natural names.
const option = fc.constantFrom("x=1", "x=2", "x=[1,2]", "y=1", "name=br-lan", "name=lan");
const section = fc.record({
  type: fc.constantFrom("rule", "device", "globals"),
  name: fc.constantFrom("", "", "a", "b", "device_lan", "rule1", "controller_rule1"),
  options: fc.uniqueArray(option, { maxLength: 2, selector: (pair) => pair.split("=")[0] }),
});
const sections = fc
  .uniqueArray(section, { maxLength: 5, comparator: (a, b) => a.name !== "" && a.name === b.name })
  .map((list) =>
    list
      .map(({ type, name, options }) => [name ? `${type}:${name}` : type, ...options].join(" "))
      .join("; "),
  );
const file = fc.record({ content: fc.constantFrom("1", "2"), mode: fc.constantFrom(0o600, 0o644) });
const contents = fc.record(
  { network: sections, "/etc/f": file, "/etc/new/g": file },
  { requiredKeys: [] },
);
const turn = fc.record({
  wanted: contents,
  owner: fc.constantFrom("controller", "local"),
  merge: fc.boolean(),
  unmanaged: fc.subarray(["network.a", "network.@rule", "network.device_lan"], { maxLength: 1 }),
});
const turns = fc.array(turn, { minLength: 1, maxLength: 5 });

function state(router: Router): unknown {
  const { files } = router;
  const extras = ["/etc/f", "/etc/new/g"].map((path) => [files.read(path), files.stat(path)]);
  return [router.show("network"), Object.keys(files.contents()).sort(), extras];
}

// A long run must let vitest's worker answer its parent, which gives up after a minute.
afterEach(() => setTimeout(1));

describe("for any router and any targets", () => {
  it("applying twice equals applying once", () => {
    const property = fc.property(contents, fc.boolean(), turns, (start, tidied, history) => {
      const router = new Router(start, { tidied });
      for (const { wanted, ...options } of history) {
        router.apply(wanted, options);
        expect(router.apply(wanted, options)).toEqual([]);
      }
    });
    fc.assert(property, RUNS);
  });

  it("applying twice equals applying once, also after the start is restored from a backup", () => {
    const property = fc.property(sections, turns, turn, (network, history, { wanted, ...last }) => {
      const router = new Router({ network });
      for (const { wanted, ...options } of history) router.apply(wanted, options);
      router.edit("network", () => network);
      router.apply(wanted, last);
      expect(router.apply(wanted, last)).toEqual([]);
    });
    fc.assert(property, RUNS);
  });

  it("a merge puts all that the controller wants in force, whatever came before", () => {
    const property = fc.property(contents, turns, contents, (start, history, last) => {
      const router = new Router(start);
      for (const { wanted, ...options } of history) router.apply(wanted, options);
      router.apply(last);
      const { network = "", ...files } = last;
      const live = parseUci("network", uci(router.show("network") ?? "")).sections;
      for (const { type, name, anonymous, options } of parseUci("network", uci(network)).sections) {
        const found = live.filter(
          (each) => each.type === type && (anonymous || each.name === name),
        );
        expect(found.map((each) => Object.fromEntries(each.options))).toContainEqual(
          expect.objectContaining(Object.fromEntries(options)),
        );
      }
      for (const [path, { content, mode }] of Object.entries(files)) {
        expect([router.files.read(path), router.files.stat(path)?.mode]).toEqual([content, mode]);
      }
    });
    fc.assert(property, RUNS);
  });

  it("an empty target from each owner restores the start", () => {
    const property = fc.property(contents, turns, fc.boolean(), (start, history, localFirst) => {
      const router = new Router(start);
      const before = state(router);
      for (const { wanted, ...options } of history) router.apply(wanted, options);
      router.apply({}, { owner: localFirst ? "local" : "controller" });
      router.apply({}, { owner: localFirst ? "controller" : "local" });
      expect(state(router)).toEqual(before);
      expect(router.ledger).toEqual({ ...EMPTY_LEDGER, tidied: true });
    });
    fc.assert(property, RUNS);
  });

  it("one apply and its undo leave what the tidy-up alone leaves, byte for byte", () => {
    const property = fc.property(contents, turn, (start, { wanted, merge, unmanaged }) => {
      const [router, onlyTidied] = [1, 2].map(() => new Router(start, { tidied: false }));
      router.apply(wanted, { merge, unmanaged });
      router.apply({}, { merge, unmanaged });
      onlyTidied.apply({});
      expect(router.files.contents()).toEqual(onlyTidied.files.contents());
    });
    fc.assert(property, RUNS);
  });

  it("the controller's replacement leaves exactly its sections, whatever came before", () => {
    const nameless = (short = "") => short.replace(/:\w+/g, "");
    const property = fc.property(contents, turns, sections, (start, history, network) => {
      const router = new Router(start);
      for (const { wanted, ...options } of history) router.apply(wanted, options);
      router.apply({ network }, { merge: false });
      expect(nameless(router.show("network"))).toBe(nameless(shorthand(uci(network))));
    });
    fc.assert(property, RUNS);
  });
});
