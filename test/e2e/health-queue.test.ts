import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { startLab } from "../lab/lab.ts";

test.concurrent("a backlog is gzipped, and goes whole after kill -9", async (context) => {
  const lab = await startLab(context, { monitoring: { interval: 1 } });
  const { router, controller } = lab;
  for (let index = 0; index < 100; index++) {
    router.netifd.moreDevices.set(`tap${index}`, () => ({
      type: "Network device",
      present: true,
      up: true,
      statistics: { rx_bytes: index, tx_bytes: index },
    }));
  }
  await lab.until("a large sample", () => controller.samples.at(-1)?.data.interfaces?.[100]);
  router.link.unplug();
  const folder = router.path("/tmp/belay/health");
  const queued = () => readdirSync(folder).filter((name) => !name.startsWith("."));
  await lab.until("a backlog", () => queued().length >= 3);
  router.daemon.kill();
  await router.daemon.result;
  const backlog = queued().sort((a, b) => Number(a) - Number(b));
  expect(readFileSync(`${folder}/${backlog[0]}`).toString("hex", 0, 2)).toBe("1f8b");

  const before = controller.samples.length;
  router.link.plug();
  router.startDaemon();
  await lab.until("the backlog", () => controller.samples.length >= before + backlog.length);
  expect(controller.samples[before].data.interfaces?.length).toBeGreaterThan(100);
  expect(router.log()).not.toContain("dropped");
});

test.concurrent("a local change and a link event each prompt a sample", async (context) => {
  const lab = await startLab(context, { monitoring: { interval: 3600 } });
  const { router, controller } = lab;
  await lab.until("a sample", () => controller.samples.length > 0);
  await router.stopDaemon();
  // A sample whose answer the stop cut off would be sent again, and pass for a prompted one.
  router.remove("/tmp/belay/health");
  controller.samples.length = 0;
  router.startDaemon();
  await lab.until("a sample after the start", () => controller.samples.length >= 1);
  await router.bus.send("network.interface", { action: "ifup", interface: "lan" });
  await lab.until("a sample for the link", () => controller.samples.length >= 2);

  router.write(
    "/usr/bin/edit",
    `#!/bin/sh\necho "config mine main" >${router.path("/etc/config/mine")}\n`,
    0o755,
  );
  expect(await router.belay("guard", "--", "edit")).toMatchObject({ code: 0, stderr: "" });
  await router.belay("confirm");
  await lab.until("a sample for the change", () => controller.samples.length >= 3);
});
