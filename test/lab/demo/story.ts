import { isDeepStrictEqual } from "node:util";
import type { Report } from "../controller/controller.ts";
import type { Lab } from "../lab.ts";
import type { Fingerprint } from "../router/disk.ts";
import { HOSTNAME, SSID, WITH_WIFI, WRONG_GATEWAY, WRONG_PORT } from "./configurations.ts";
import type { Narrator } from "./narrator.ts";

/** Seconds that a change gets to prove itself. belay's default is 120. */
export const CONFIRM_TIMEOUT = 6;

/** The demo's scenes. Every claim is read from the router's files or the controller's records. */
export class Story {
  readonly #lab: Lab;
  readonly #tell: Narrator;
  /** The router's files, and the number of reports, before the risky change in hand. */
  #before: { files: Fingerprint; reports: number } = { files: {}, reports: 0 };

  constructor(lab: Lab, narrator: Narrator) {
    this.#lab = lab;
    this.#tell = narrator;
  }

  async play(): Promise<void> {
    const scenes: [string, () => Promise<void>][] = [
      ["Register", () => this.#register()],
      ["Apply a change", () => this.#apply()],
      ["Get a change that cuts the link", () => this.#lockOut()],
      ["Roll back", () => this.#rollBack()],
      ["Lose power in mid-change", () => this.#losePower()],
      ["Recover", () => this.#recover()],
      ["Report health", () => this.#reportHealth()],
    ];
    for (const [index, [title, scene]] of scenes.entries()) {
      this.#tell.heading(`${index + 1}. ${title}`);
      await scene();
    }
  }

  async #register(): Promise<void> {
    const { router, controller } = this.#lab;
    this.#tell.say("A new router knows only the controller's address and a shared secret.");
    await this.#lab.start();
    const { uuid, key, model, mac } = controller.device;
    this.#tell.verify(controller.devices.length === 1, `The controller lists ${model}, ${mac}.`);
    this.#tell.verify(
      router.uci("openwisp.http.uuid") === uuid && router.uci("openwisp.http.key") === key,
      "The router has stored the identity that it was given.",
    );
    this.#tell.verify(
      router.uci("system.system.hostname") === HOSTNAME,
      `Its first configuration is in: the hostname is ${HOSTNAME}.`,
    );
  }

  async #apply(): Promise<void> {
    const { router } = this.#lab;
    this.#tell.say("On the controller, an operator adds a Wi-Fi network:");
    this.#tell.quote(WITH_WIFI["etc/config/wireless"]);
    const earlier = router.reloads().length;
    const { status } = await this.#lab.push(WITH_WIFI);
    await this.#lab.settle();
    this.#tell.verify(
      router.uci("wireless.guests.ssid") === SSID && router.uci("wireless.radio0.band") === "2g",
      `/etc/config/wireless has the network "${SSID}", beside the router's own radio settings.`,
    );
    this.#tell.verify(
      router.reloads().slice(earlier).join() === "network",
      "The network service was reloaded, and no other.",
    );
    this.#tell.verify(status === "applied", 'The controller shows "applied".');
  }

  async #lockOut(): Promise<void> {
    const { router } = this.#lab;
    this.#tell.say("The operator gives the uplink a fixed address, and types .11 for gateway .1:");
    this.#tell.quote(WRONG_GATEWAY["etc/config/network"]);
    await this.#offerRisky(WRONG_GATEWAY);
    this.#tell.verify(
      router.uci("network.wan.gateway") === "192.0.2.11",
      "The change is live, and the router can no longer reach its controller.",
    );
  }

  async #rollBack(): Promise<void> {
    const { router } = this.#lab;
    this.#tell.say(
      `Nobody can log in to fix that. But belay keeps a change only if it can reach the controller
      through it. It tries for ${CONFIRM_TIMEOUT} seconds here (120 by default), then undoes it.`,
    );
    const report = await this.#report();
    this.#verifyRestored("Every file is byte for byte what it was.");
    this.#tell.verify(router.link.up, "The link is back.");
    this.#verifyError(report);
    await this.#lab.settle();
  }

  async #losePower(): Promise<void> {
    const { router } = this.#lab;
    this.#tell.say(
      `The next change touches three files: a new hostname, a new Wi-Fi name, and an uplink port
      with no cable in it. This time the power fails before belay can undo it.`,
    );
    await this.#offerRisky(WRONG_PORT);
    const bootId = (): string => router.read("/proc/sys/kernel/random/boot_id");
    const lastBoot = bootId();
    await router.cutPower();
    this.#tell.verify(
      !router.daemon.running && bootId() !== lastBoot,
      "Power off: belay was killed without warning, and all that was in RAM is gone.",
    );
    this.#tell.verify(
      router.uci("network.wan.device") === "eth2",
      "The bad settings are on flash. Booted as it is, the router would be out of reach for good.",
    );
    this.#tell.verify(router.hasJournal, "But so is the journal that belay wrote beforehand.");
  }

  async #recover(): Promise<void> {
    const { router } = this.#lab;
    this.#tell.say('Power on. "belay recover" runs early in the boot, before the network starts.');
    await router.recover();
    this.#verifyRestored("All three files are back as they were, with no help from outside.");
    await router.startServices();
    this.#tell.verify(router.link.up, "The network comes up on the old settings.");
    router.startDaemon();
    this.#verifyError(await this.#report());
  }

  async #reportHealth(): Promise<void> {
    const { samples } = this.#lab.controller;
    this.#tell.say("The same daemon posts health samples, which OpenWISP turns into charts.");
    const seen = samples.length;
    const { data } = await this.#lab.until("a health sample", () => samples[seen]);
    const { load = [], memory } = data.resources ?? {};
    const interfaces = data.interfaces?.map(({ name }) => name) ?? [];
    const mebibytes = (bytes = 0): number => Math.round(bytes / 2 ** 20);
    this.#tell.verify(
      data.general?.hostname === HOSTNAME && load.length === 3 && memory !== undefined,
      `The controller has a sample from ${HOSTNAME}: load ${load[0]},
      ${mebibytes(memory?.free)} of ${mebibytes(memory?.total)} MiB of RAM free.`,
    );
    this.#tell.verify(interfaces.includes("eth1"), `It covers ${interfaces.join(", ")}.`);
  }

  async #offerRisky(files: Record<string, string>): Promise<void> {
    const { router, controller } = this.#lab;
    this.#before = { files: router.contents(), reports: controller.reports.length };
    this.#lab.offer(files);
    await this.#lab.until("the change to cut the link", () => !router.link.up);
  }

  #report(): Promise<Report> {
    const { reports } = this.#lab.controller;
    return this.#lab.until("a report on the change", () => reports[this.#before.reports]);
  }

  #verifyRestored(claim: string): void {
    this.#tell.verify(isDeepStrictEqual(this.#lab.router.contents(), this.#before.files), claim);
  }

  #verifyError({ status, reason = "" }: Report): void {
    const [firstSentence] = reason.split(". ");
    this.#tell.verify(
      status === "error" && reason !== "",
      `The controller shows "error", and why: "${firstSentence}…"`,
    );
  }
}
