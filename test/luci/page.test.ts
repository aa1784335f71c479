/** The LuCI page in Chromium, against the built daemon. */
import { test } from "vitest";
import { faults, hostname, LOCKOUT, section, startLab } from "../lab/lab.ts";
import { visit } from "./visit.ts";

const PATIENT = { belay: { confirm_timeout: 100 } };
const MARKUP = '<img src="x" onerror="document.title=1"><b id="smuggled">bold</b>';

/** Starts a change that waits for a person. */
async function guardRename(router, name) {
  const edit = `sed -i "s/option hostname .*/option hostname '$1'/" "$BELAY_ROOT/etc/config/system"`;
  router.write("/usr/bin/rename", `#!/bin/sh\n${edit}\n`, 0o755);
  const { code, stderr } = await router.belay("guard", "--", "rename", name);
  if (code !== 0) throw new Error(stderr);
}

const name = (router) => router.uci("system.system.hostname");
const focused = (page) => page.evaluate(() => document.activeElement.textContent);

test.concurrent("a countdown runs, and the keyboard keeps or undoes the change", async (context) => {
  const { expect } = context;
  const lab = await startLab(context, PATIENT);
  const { page, button, sees, refreshed } = await visit(context, lab);
  await sees(`Managed by ${lab.router.url}`);

  await guardRename(lab.router, "kept");
  const first = await page.getByRole("timer").innerText();
  expect(first).toMatch(/^1:[0-4]\d$/);
  await page.keyboard.press("Tab");
  await refreshed();
  await page.getByRole("timer").filter({ hasNotText: first }).waitFor();
  expect(await focused(page)).toBe("Keep");
  await page.keyboard.press("Enter");
  await sees("The change is kept.");
  await expect.poll(() => focused(page), { timeout: 5000 }).toBe("The change is kept.");
  expect([name(lab.router), lab.router.hasJournal]).toEqual(["kept", false]);

  await guardRename(lab.router, "undone");
  await button("Undo").click();
  await sees("The change is undone.");
  expect(name(lab.router)).toBe("kept");
  await sees("Undone", "History");

  await guardRename(lab.router, "again");
  await button("Keep").click();
  await sees("The change is kept.");
  await guardRename(lab.router, "decided-elsewhere");
  await button("Undo").waitFor();
  await lab.router.belay("rollback");
  await button("Undo").waitFor({ state: "detached" });
  expect(await page.innerText("body")).not.toContain("The change is kept.");
});

test.concurrent("the countdown goes on while the router is out of reach", async (context) => {
  const lab = await startLab(context, PATIENT);
  const { page, button, sees } = await visit(context, lab);
  lab.offer(LOCKOUT);
  await sees("A change from the controller is live.");
  await page.route("**/ubus/", (route) => route.abort());
  await sees("The router is not answering.");
  const shown = await page.getByRole("timer").innerText();
  await page.getByRole("timer").filter({ hasNotText: shown }).waitFor();

  await page.unrouteAll();
  await button("Undo").click();
  await sees("The change is undone.");
  context.expect(lab.router.uci("network.wan.proto")).toBe("dhcp");

  await button("Try the change again").click();
  await sees("A change from the controller is live.");
});

test.concurrent("history shows each change's diff, and goes back to a generation", async (context) => {
  const lab = await startLab(context, PATIENT);
  const { panel, button, sees } = await visit(context, lab);
  await lab.push(hostname("second"));
  await panel("History").getByText("Generation 2", { exact: true }).click();
  await sees("- system.hostname='lab-router'", "History");
  await sees("+ system.hostname='second'", "History");

  await panel("History").getByText("Generation 1", { exact: true }).click();
  await button("Go back to generation 1").click();
  await sees("The router is back at generation 1.");
  await sees("Generation 3", "History");
  context.expect(name(lab.router)).toBe("lab-router");
});

test.concurrent("drift is shown without its secrets, and can be undone", async (context) => {
  const wifi = section("wifi-iface", "guests", { ssid: "Lobby", key: "first secret" });
  const lab = await startLab(context, { serve: { "etc/config/wireless": wifi } });
  const { router } = lab;
  const { page, button, sees } = await visit(context, lab);
  await sees("Nothing has drifted.");
  const edited = router
    .read("/etc/config/wireless")
    .replace("Lobby", "Mine")
    .replace("first", "second");
  router.write("/etc/config/wireless", edited);
  await sees("+ guests.ssid='Mine'", "Drift");
  await sees("+ guests.key='***'", "Drift");
  context.expect(await page.content()).not.toMatch(/(first|second) secret/);

  await button("Restore the controller's values").click();
  await sees("Nothing has drifted.");
  context.expect(router.uci("wireless.guests.ssid")).toBe("Lobby");
});

test.concurrent("a problem comes with its cure, and a stopped daemon is said to be so", async (context) => {
  const lab = await startLab(context);
  const { page, button, sees } = await visit(context, lab);
  await button("Sync now").click();
  await sees("The router is up to date.");
  lab.controller.intercept("checksum", faults.portal());
  const { message, cure } = await lab.until(
    "a problem",
    async () => (await lab.router.status()).problems[0],
  );
  await sees(message.replaceAll("`", ""), "Problems");
  await sees(cure.replaceAll("`", ""), "Problems");
  await button("Run checks").click();
  await sees("failed controller", "Problems");

  await lab.router.stopDaemon();
  await sees("belay is not running");
  await sees("eth1", "Ports");
  context.expect(await page.innerText("body")).not.toContain("Managed by");
  lab.router.startDaemon();
  await sees("Managed by");
});

test.concurrent("the join form names a mistake, keeps what was typed, and joins", async (context) => {
  const openwisp = { url: undefined, shared_secret: undefined };
  const lab = await startLab(context, { start: false, openwisp });
  lab.router.startDaemon();
  const { page, button, sees, refreshed } = await visit(context, lab);
  await sees("Not managed");
  const [url, secret] = [page.getByLabel("Controller URL"), page.getByLabel("Shared secret")];
  await secret.fill(lab.controller.registration.secret);
  await url.fill(lab.router.url.replace("http://", ""));
  await refreshed();
  await page.keyboard.press("Enter");
  await sees("does not start with https://", "Join a controller");

  await url.fill(lab.router.url);
  await button("Join").click();
  await sees(`Managed by ${lab.router.url}`);
  await sees(`as device ${lab.router.uci("openwisp.http.uuid")}`);
  context.expect(await secret.inputValue()).toBe("");
});

test.concurrent("settings are checked by the daemon's rules, and only edits are written", async (context) => {
  const { expect } = context;
  const lab = await startLab(context);
  const { router } = lab;
  router.write("/etc/config/belay", "");
  const before = Object.fromEntries(router.package("openwisp").sections[0].options);
  const { page, panel, button, sees } = await visit(context, lab);
  const group = panel("Settings").getByText("Controller", { exact: true });
  await group.click();
  await page.fill("#belay-controller-interval", "soon");
  await page.getByLabel("verify_ssl").selectOption("off");
  await page.getByLabel("post_reload_delay").fill("");
  await button("Save").click();
  await sees("Nothing is saved: interval must be 0.1 seconds to 24 days.");
  expect(router.uci("openwisp.http.verify_ssl")).toBeUndefined();
  await page.fill("#belay-controller-interval", " 5m ");
  await button("Save").click();
  await sees(/^Saved\.$/);
  const after = Object.fromEntries(router.package("openwisp").sections[0].options);
  expect(after).toEqual({
    ...before,
    interval: "5m",
    verify_ssl: "0",
    post_reload_delay: undefined,
  });
  expect(await page.content()).not.toContain(before.key);

  await group.click();
  await panel("Settings").getByText("Safety and source").click();
  await page.getByLabel("confirm_timeout").fill("90");
  await button("Save").click();
  await sees(/^Saved\.$/);
  expect(router.uci("belay.main.confirm_timeout")).toBe("90");
});

test.concurrent("a read-only user sees the state, and has no control that changes it", async (context) => {
  const { expect } = context;
  const lab = await startLab(context);
  const { page, panel, sees } = await visit(context, lab, { user: "reader" });
  await sees("Generation 1", "History");
  await sees("1 Gbit/s", "Ports");
  await panel("Settings").getByText("Controller", { exact: true }).click();
  await sees("This file holds secrets");
  await panel("Settings").getByText("Health reports", { exact: true }).click();
  await sees("monitored_interfaces");
  const usable = () => page.locator(":is(button, input, select):enabled").allInnerTexts();
  expect(await usable()).toEqual(["Run checks"]);
  await guardRename(lab.router, "pending");
  await page.getByRole("timer").waitFor();
  expect(await usable()).toEqual(["Run checks"]);
});

test.concurrent("markup from outside stays text, and fits a dark phone's screen", async (context) => {
  const { expect } = context;
  const lab = await startLab(context);
  const notes = `${MARKUP}${"x".repeat(200)}`;
  await lab.push({ "etc/config/system": section("system", "system", { description: notes }) });
  const board = { model: { name: MARKUP }, network: { lan: { ports: [MARKUP, "eth0"] } } };
  const { page, panel, sees } = await visit(context, lab, {
    viewport: { width: 320, height: 640 },
    colorScheme: "dark",
    prepare: () => lab.router.write("/etc/board.json", JSON.stringify(board)),
  });
  await panel("History").getByText("Generation 2", { exact: true }).click();
  await sees(notes, "History");
  await sees(MARKUP, "Ports");
  await lab.push({ "../<img src=x>": "outside the root" });
  await sees("<img src=x>", "Problems");
  for (const summary of await panel("Settings").locator("summary").all()) await summary.click();

  expect(await page.locator("img, #smuggled").count()).toBe(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  const colours = await page.$$eval(".belay :is(p, dd, label, b, .belay-diff div)", (all) =>
    all.map((element) => getComputedStyle(element).color),
  );
  expect(new Set(colours)).toEqual(new Set(["rgb(255, 255, 255)"]));
});

test.concurrent("ports show link, speed and network, and follow the cable", async (context) => {
  const lab = await startLab(context);
  const ports = [
    { num: 0, device: "eth0" },
    { num: 3, role: "lan" },
    { num: 4, role: "lan" },
  ];
  const board = {
    network: { lan: { device: "eth0" }, wan: { device: "eth1" } },
    switch: { switch0: { ports } },
  };
  const vlan = section("switch_vlan", "one", { device: "switch0", vlan: 1, ports: "0 3" });
  lab.router.write("/etc/config/network", lab.router.read("/etc/config/network") + vlan);
  const links = [
    { port: 3, link: true, speed: 100, duplex: true },
    { port: 4, link: false },
  ];
  const { panel } = await visit(context, lab, {
    prepare({ rpcd }) {
      rpcd.switches.set("switch0", links);
      lab.router.write("/etc/board.json", JSON.stringify(board));
    },
  });
  const shown = async () =>
    (await panel("Ports").getByRole("listitem").allInnerTexts()).map((text) =>
      text.replace(/\n+/g, "|"),
    );
  const soon = () => context.expect.poll(shown, { timeout: 20_000 });
  await soon().toEqual([
    "lan1|100 Mbit/s|lan",
    "lan2|no link|no network",
    "eth1|1 Gbit/s|wan|wan6",
  ]);
  links[0].link = false;
  await soon().toContain("lan1|no link|lan");
});

test.concurrent("a router that follows a signed document has no join form, and a staged change is cancelled", async (context) => {
  const lab = await startLab(context, { start: false, openwisp: { url: undefined } });
  const { router } = lab;
  const settings = { source: "static", static_url: `${router.url}/{mac}.json` };
  router.write("/etc/config/belay", section("belay", "main", settings));
  router.startDaemon();
  const { panel, button, sees } = await visit(context, lab);
  await sees(`Follows the signed document ${settings.static_url}`);
  context.expect(await panel("Join a controller").count()).toBe(0);

  router.write("/etc/secrets/wifi", "correct horse\n");
  const inAnHour = Math.ceil(Date.now() / 1000) + 3600;
  await router.belay("apply", "examples/home-access-point.json", "--at", `${inAnHour}`);
  await button("Cancel it").click();
  await sees("The staged change is cancelled.");
  context.expect(await router.status()).toMatchObject({ staged: null });
});
