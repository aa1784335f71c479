import { describe, expect, it } from "vitest";
import { EMPTY_LEDGER, isLedger } from "../../../agent/plan/ledger.ts";
import { type Options, Router, refusalOf, uci } from "./router.ts";

const REPLACE = { merge: false };
const LOCAL = { owner: "local" } as const;

/** One apply of package `p` (null drops it), or an edit by hand; then what `p` must hold. */
type Turn = [wanted: string | null | ((p: string) => string), result: string | null, Options?];

function play(start: string | null, ...turns: Turn[]): void {
  const router = new Router(start === null ? {} : { p: start });
  for (const [wanted, result, options] of turns) {
    if (typeof wanted === "function") router.edit("p", wanted);
    else router.apply(wanted === null ? {} : { p: wanted }, options);
    expect(router.show("p") ?? null).toBe(result);
  }
}

function scenarios(rows: Record<string, Parameters<typeof play>>): void {
  for (const [title, row] of Object.entries(rows)) it(title, () => play(...row));
}

describe("merging", () => {
  scenarios({
    "overwrites options, keeps the rest, and puts new sections last": [
      "t:a x=1 y=1; t:b z=1",
      ["t:n k=1; t:a x=2", "t:a x=2 y=1; t:b z=1; t:n k=1"],
    ],
    "replaces a list whole, in order and with its repeats": [
      "t:a l=[p,q]",
      ["t:a l=[a,b,c]", "t:a l=[a,b,c]"],
      ["t:a l=[c,a]", "t:a l=[c,a]"],
      ["t:a l=[r,r]", "t:a l=[r,r]"],
      ["t:a l=r", "t:a l=r"],
      [null, "t:a l=[p,q]"],
    ],
    "gives a dropped option its former value, or deletes it": [
      "t:a x=1",
      ["t:a k=2 x=2 z=2", "t:a k=2 x=2 z=2"],
      ["t:a k=2", "t:a k=2 x=1"],
    ],
    "removes a dropped section, unless someone added to it": [
      "t:a",
      ["t:a k=1; t:m k=1; t:n k=1", "t:a k=1; t:m k=1; t:n k=1"],
      [(p) => `${p} mine=1`, "t:a k=1; t:m k=1; t:n k=1 mine=1"],
      [null, "t:a; t:n mine=1"],
    ],
    "keeps an edit to an option that the owner never set": [
      "t:a x=1 y=1",
      ["t:a x=2", "t:a x=2 y=1"],
      [() => "t:a x=2 y=9", "t:a x=2 y=9"],
      [null, "t:a x=1 y=9"],
    ],
    "takes a former value at the moment its option is first set": [
      "t:a x=1 y=1",
      ["t:a x=2", "t:a x=2 y=1"],
      [() => "t:a x=2 y=9", "t:a x=2 y=9"],
      ["t:a x=2 y=3", "t:a x=2 y=3"],
      [null, "t:a x=1 y=9"],
    ],
    "overrules drift without taking it for the former value": [
      "t:a x=1",
      ["t:a x=2", "t:a x=2"],
      [() => "t:a x=7", "t:a x=7"],
      ["t:a x=2", "t:a x=2"],
      [null, "t:a x=1"],
    ],
    "does not bring back a fragment of a section deleted by hand": [
      "t:a x=1 y=1; t:b",
      ["t:a x=2", "t:a x=2 y=1; t:b"],
      [() => "t:b", "t:b"],
      [null, "t:b"],
    ],
    "removes a new package that was changed twice and dropped": [
      null,
      ["t:a v=1", "t:a v=1"],
      ["t:a v=2", "t:a v=2"],
      [null, null],
    ],
    "keeps a file that was empty before": ["", ["t:a v=1", "t:a v=1"], [null, ""]],
    "changes a section's type, and changes it back": [
      "t:a x=1; t:b",
      ["u:a y=1", "u:a x=1 y=1; t:b"],
      [null, "t:a x=1; t:b"],
    ],
    "orders the owner's own sections as the target does, and moves no other": [
      "t:s",
      ["r:a; r:z", "t:s; r:a; r:z"],
      [(p) => `${p}; r:mine`, "t:s; r:a; r:z; r:mine"],
      ["r:a; r:m; r:z; t:s", "t:s; r:a; r:m; r:z; r:mine"],
      ["r:z; r:a; r:m; r:new", "t:s; r:z; r:a; r:m; r:mine; r:new"],
    ],
    "treats names that mean something to JavaScript as plain names": [
      "t:constructor 2=a",
      ["t:__proto__ __proto__=1; t:7; t:1", "t:constructor 2=a; t:__proto__ __proto__=1; t:7; t:1"],
      [null, "t:constructor 2=a"],
    ],
  });

  it("does not rewrite a package whose settings stay the same", () => {
    const text = "# mine\nconfig t a\n  option x 1\n  option y 2\n";
    const router = new Router({ "/etc/config/p": text });
    expect(router.apply({ p: "t:a y=2 x=1" })).toEqual([]);
    expect(router.apply({})).toEqual([]);
  });

  it("puts the original text back, comments included, and forgets the package", () => {
    const text = "# mine\nconfig t a\n  option x 1\n";
    const router = new Router({ "/etc/config/p": text });
    router.apply({ p: "t:a x=2" });
    router.apply({});
    expect(router.files.read("/etc/config/p")).toBe(text);
    expect(router.ledger).toEqual({ ...EMPTY_LEDGER, tidied: true });
  });

  it("keeps a package's mode and owner, unless the target sets a mode", () => {
    const path = "/etc/config/p";
    const router = new Router({ [path]: { content: uci("t:a"), mode: 0o640, uid: 5, gid: 6 } });
    router.apply({ p: "t:a x=1" });
    expect(router.files.stat(path)).toMatchObject({ mode: 0o640, uid: 5, gid: 6 });
    const steps = router.apply({ [path]: { content: uci("t:a x=1"), mode: 0o600 } });
    expect(steps).toEqual([`change ${path} (mode 0600)`]);
    router.apply({});
    expect(router.files.stat(path)).toMatchObject({ mode: 0o640, uid: 5, gid: 6 });
  });
});

describe("anonymous sections", () => {
  scenarios({
    "do not multiply or move over five applies, and go when dropped": [
      "rule:stock n=0",
      ...[1, 2, 3, 4, 5].map(
        (port): Turn => [
          `rule n=a; rule n=b port=${port}; rule n=a`,
          `rule:stock n=0; rule:controller_rule1 n=a; rule:controller_rule2 n=b port=${port}; rule:controller_rule3 n=a`,
        ],
      ),
      [null, "rule:stock n=0"],
    ],
    "keep an edit by hand with the right section when one is inserted": [
      null,
      ["rule n=a", "rule:controller_rule1 n=a"],
      [(p) => `${p} off=1`, "rule:controller_rule1 n=a off=1"],
      ["rule n=new; rule n=a", "rule:controller_rule2 n=new; rule:controller_rule1 n=a off=1"],
    ],
    "are not added where the router has the same section": [
      "rule n=a; rule:b n=b",
      ["rule n=a; rule n=b", "rule:controller_rule1 n=a; rule:b n=b"],
      ["rule n=c", "rule n=a; rule:b n=b; rule:controller_rule2 n=c"],
    ],
    "added later by hand are left as they are": [
      "t:a",
      ["rule:r n=1", "t:a; rule:r n=1"],
      [(p) => `rule n=top; ${p}; rule n=end`, "rule n=top; t:a; rule:r n=1; rule n=end"],
      ["rule:r n=2", "rule n=top; t:a; rule:r n=2; rule n=end"],
      [null, "rule n=top; t:a; rule n=end"],
    ],
  });

  it.each([
    ["at the first apply", false, {}, "device:device_lan"],
    ["later", true, {}, "device"],
    ["in a local apply", false, LOCAL, "device"],
  ])("give one bridge when br-lan meets device_lan %s", (_, tidied, options, afterwards) => {
    const router = new Router({ network: "device name=br-lan ports=[eth0] stp=1" }, { tidied });
    router.apply({ network: "device:device_lan name=br-lan ports=[eth1]" }, options);
    expect(router.show("network")).toBe("device:device_lan name=br-lan ports=[eth1] stp=1");
    router.apply({}, options);
    expect(router.show("network")).toBe(`${afterwards} name=br-lan ports=[eth0] stp=1`);
  });

  it("merge into the section that exists only once", () => {
    const router = new Router({ system: "system:system hostname=a zone=x" });
    router.apply({ system: "system hostname=b" });
    expect(router.show("system")).toBe("system:system hostname=b zone=x");
  });
});

describe("replace mode", () => {
  const start = "t:a x=1 y=1; rule n=1; t:b z=[1,2]; rule n=1";
  scenarios({
    "leaves only the target, and a dropped package comes back whole": [
      start,
      ["t:n k=1; t:b k=1; t:a x=2", "t:n k=1; t:b k=1; t:a x=2", REPLACE],
      ["t:a x=3", "t:a x=3", REPLACE],
      [null, start, REPLACE],
    ],
    "can be switched on and off": [
      start,
      ["t:a x=2", "t:a x=2 y=1; rule n=1; t:b z=[1,2]; rule n=1"],
      ["t:b k=1; t:a x=2", "t:b k=1; t:a x=2", REPLACE],
      ["t:a x=2", "t:a x=2 y=1; rule n=1; t:b z=[1,2]; rule n=1"],
      [null, start],
    ],
    "loses nothing that was added by hand in between": [
      "t:a",
      ["t:n", "t:n", REPLACE],
      [(p) => `${p}; rule mine=1`, "t:n; rule mine=1"],
      ["t:n", "t:n", REPLACE],
      [null, "t:a; rule mine=1"],
    ],
    "does not double anonymous sections that a backup brought back": [
      start,
      ["t:n", "t:n", REPLACE],
      [() => start, start],
      ["t:n", "t:n", REPLACE],
      [null, start],
    ],
  });

  it("leaves other packages alone", () => {
    const router = new Router({ p: "t:a", q: "t:b" });
    expect(router.apply({ p: "t:n" }, REPLACE)).toEqual(["change /etc/config/p", "reload p"]);
  });
});

describe("unmanaged sections", () => {
  const leds = { unmanaged: ["p.@led", "other.s"] };
  scenarios({
    "stay untouched and in place, while the target's new ones are added": [
      "led:a l=[2,1,2] x=1; t:s",
      ["led:a x=2 y=2; led:b k=1; t:s k=1", "led:a l=[2,1,2] x=1; t:s k=1; led:b k=1", leds],
      ["led:b k=2", "led:a l=[2,1,2] x=1; t:s; led:b k=1", leds],
      [null, "led:a l=[2,1,2] x=1; t:s", leds],
    ],
    "that the target added stay once they are edited by hand": [
      null,
      ["led:b k=1", "led:b k=1", leds],
      [() => "led:b k=9", "led:b k=9"],
      [null, "led:b k=9", leds],
    ],
    "survive a replacement": [
      "t:a; led x=1; t:lan x=1; t:z",
      [
        "t:lan x=2; t:n",
        "led x=1; t:lan x=1; t:n",
        { merge: false, unmanaged: ["p.@led", "p.lan"] },
      ],
      [null, "t:a; led x=1; t:lan x=1; t:z"],
    ],
    "that a replacement added keep their place at the next one": [
      "t:a",
      ["led:b; t:a", "led:b; t:a", { ...leds, ...REPLACE }],
      ["led:b; t:a", "led:b; t:a", { ...leds, ...REPLACE }],
    ],
    "that were deleted by hand are not brought back by a replacement": [
      null,
      ["led:a", "led:a", LOCAL],
      [() => "", ""],
      ["t:c", "t:c", { ...leds, ...REPLACE }],
      ["t:c", "t:c", { ...leds, ...REPLACE }],
    ],
    "are not undone while they are listed": [
      "t:a x=1",
      ["t:a x=2; t:n", "t:a x=2; t:n"],
      [null, "t:a x=2; t:n", { unmanaged: ["p.a", "p.n"] }],
      [null, "t:a x=1"],
    ],
  });
});

it("an anonymous section that comes back from a backup is taken over again, not doubled", () => {
  const stock = "device name=br-lan x=1";
  const wanted = { network: "device:device_lan name=br-lan y=2" };
  const router = new Router({ network: stock }, { tidied: false });
  router.apply(wanted);
  router.edit("network", () => stock);
  router.apply(wanted);
  expect(router.show("network")).toBe("device:device_lan name=br-lan x=1 y=2");
  expect(router.apply(wanted)).toEqual([]);
  router.apply({});
  expect(router.show("network")).toBe(stock);
});

describe("an anonymous section that meets an unmanaged one settles in one apply", () => {
  const rules = { unmanaged: ["network.@rule"] };
  it.each<[string, string, ...[string, Options?][]]>([
    [
      "when the apply uncovers its twin",
      "rule:b",
      ["rule:b x=1; rule x=1", { ...rules, ...REPLACE }],
      ["rule:b", { ...LOCAL, ...REPLACE }],
      ["rule", { ...rules, ...REPLACE }],
    ],
    [
      "when the apply frees its name",
      "device:local_device1; device:device_lan name=lan",
      ["device; rule:device_lan", LOCAL],
      ["device name=lan", { ...LOCAL, unmanaged: ["network.@device"] }],
    ],
    [
      "when the apply withdraws what it was known by",
      "rule:b; globals:globals",
      ["rule:b"],
      ["globals:b", LOCAL],
      ["globals", { ...LOCAL, ...rules }],
    ],
  ])("%s", (_, result, ...turns) => {
    const router = new Router();
    for (const [network, options] of turns) {
      router.apply({ network }, options);
      expect(router.plan({ network }, options).steps).toEqual([]);
    }
    expect(router.show("network")).toBe(result);
  });
});

describe("two owners", () => {
  scenarios({
    "undo only their own": [
      "t:a x=1 y=1",
      ["t:a x=c; t:c", "t:a x=c y=1; t:c"],
      ["t:a y=l; t:l", "t:a x=c y=l; t:c; t:l", LOCAL],
      [null, "t:a x=1 y=l; t:l"],
      [null, "t:a x=1 y=1", LOCAL],
    ],
    "let the controller win, and the local value return": [
      "t:a x=1",
      ["t:a x=l", "t:a x=l", LOCAL],
      ["t:a x=c", "t:a x=c"],
      ["t:a x=m", "t:a x=c", LOCAL],
      [null, "t:a x=m"],
      [null, "t:a x=1", LOCAL],
    ],
    "do not touch each other's drift": [
      null,
      ["t:a x=c", "t:a x=c"],
      [() => "t:a x=7", "t:a x=7"],
      ["t:a x=l y=l", "t:a x=7 y=l", LOCAL],
    ],
    "hide all local settings while the controller replaces the package": [
      "t:a x=1",
      ["t:c", "t:c", REPLACE],
      ["t:a x=l; t:c y=l; t:l", "t:c", LOCAL],
      [null, "t:a x=l; t:c y=l; t:l"],
      [null, "t:a x=1", LOCAL],
    ],
    "keep the controller's settings through a local replacement": [
      "t:a x=1 y=1; t:b",
      ["t:a x=c", "t:a x=c y=1; t:b"],
      ["t:l", "t:a x=c; t:l", { ...LOCAL, ...REPLACE }],
      [null, "t:l"],
      [null, "t:a x=1 y=1; t:b", LOCAL],
    ],
  });
});

describe("the agent's own settings", () => {
  const identity = "key=k0 shared_secret=secret0 url=u0 uuid=i0";

  it("are merged even in replace mode", () => {
    const router = new Router({ openwisp: `controller:http ${identity}` });
    router.apply({ openwisp: "controller:http interval=5" }, REPLACE);
    expect(router.show("openwisp")).toBe(`controller:http interval=5 ${identity}`);
  });

  it("keep the identity through an undo, and the ledger never holds the old one", () => {
    const router = new Router({ openwisp: `controller:http interval=9 ${identity}` });
    router.apply({ openwisp: "controller:http interval=5 key=k1 shared_secret=s1 url=u1 uuid=i1" });
    expect(JSON.stringify(router.ledger)).not.toMatch(/k0|secret0|u0|i0/);
    router.edit("openwisp", (p) => p.replace(" shared_secret=s1", ""));
    router.apply({});
    expect(router.show("openwisp")).toBe("controller:http interval=9 key=k1 url=u1 uuid=i1");
  });

  it("are never deleted", () => {
    const router = new Router();
    router.apply({ openwisp: "controller:http interval=5 url=u" });
    router.apply({});
    expect(router.show("openwisp")).toBe("controller:http url=u");
  });
});

describe("a damaged file on the router", () => {
  const path = "/etc/config/p";
  const text = "config t a\n\toption key 'hunter2\n\n\n";

  it.each([
    ["a merge", {}],
    ["a replacement that must keep a section", { merge: false, unmanaged: ["p.a"] }],
  ])("refuses %s, naming the file and line", (_, options) => {
    const { code, message } = refusalOf(() =>
      new Router({ [path]: text }).plan({ p: "t:a" }, options),
    );
    expect(code).toBe("damaged-config");
    expect(message).toMatch(/\/etc\/config\/p .*line 2/);
    expect(message).not.toContain("hunter2");
  });

  it("is left alone, even by the tidy-up, when the target does not name it", () => {
    const router = new Router({ [path]: text }, { tidied: false });
    expect(router.plan({ q: "t:a" }).notes).toEqual([`${path} is damaged at line 2`]);
    expect(router.apply({ q: "t:a" })).toEqual(["create /etc/config/q (mode 0644)", "reload q"]);
  });

  it("can be replaced, and is kept", () => {
    const router = new Router({ [path]: text });
    router.apply({ p: "t:n" }, REPLACE);
    expect(router.show("p")).toBe("t:n");
    router.apply({});
    expect(router.files.read(path)).toBe(text);
  });
});

describe("the ledger", () => {
  it("keeps its stored form", () => {
    const router = new Router({
      "/etc/config/p": "\nconfig t 'a'\n\toption x '1'\n\n",
      "/f": "old",
    });
    router.apply({ p: "t:a x=2 l=[a]", "/f": "new" });
    router.apply({ p: "t:a y=3" }, LOCAL);
    const options = [
      ["x", "1", "2"],
      ["l", null, ["a"]],
      ["y", null, false, "3"],
    ];
    expect(router.ledger).toEqual({
      tidied: true,
      packages: [
        {
          name: "p",
          owners: ["controller", "local"],
          sections: [{ name: "a", type: ["t", "t", "t"], options }],
        },
      ],
      files: [
        {
          path: "/f",
          former: { content: "old", mode: 0o644, uid: 0, gid: 0 },
          controller: { md5: "22af645d1859cb5ca6da0c484f1f37ea", mode: 0o644 },
        },
      ],
    });
    expect(isLedger(router.ledger)).toBe(true);
  });

  it.each([
    null,
    {},
    { ...EMPTY_LEDGER, files: [{ path: "/f" }] },
    { ...EMPTY_LEDGER, packages: [{ name: "p", owners: [], sections: [null] }] },
  ])("is not %j", (data) => {
    expect(isLedger(data)).toBe(false);
  });
});
