import { expect } from "vitest";
import type { ServedFiles } from "../../lab/controller/controller.ts";
import { hostname, type Lab } from "../../lab/lab.ts";

/** The daemon is not merely alive: it still takes a good change. */
export async function expectStillWorking(lab: Lab): Promise<void> {
  expect(await lab.push(hostname("still-working"))).toMatchObject({ status: "applied" });
  expect(lab.router.uci("system.system.hostname")).toBe("still-working");
}

/** Pushes something faulty. It must be reported once, with its cause, and touch nothing. */
export async function expectRefused(
  lab: Lab,
  configuration: ServedFiles | Uint8Array,
  cause: RegExp,
): Promise<void> {
  const { router, controller } = lab;
  const [files, calls] = [router.contents(), router.calls.all()];
  const report = await lab.push(configuration);
  expect(report).toMatchObject({ status: "error", reason: expect.stringMatching(cause) });
  await expectProblem(lab, cause);
  await lab.poll();
  await lab.poll();
  expect(controller.reports.at(-1)).toBe(report);
  expect(router.contents()).toEqual(files);
  expect(router.calls.all()).toEqual(calls);
  await expectStillWorking(lab);
}

/** Pushes a change that must be tried and then wholly undone. Gives the reported reason. */
export async function expectUndone(lab: Lab, configuration: ServedFiles): Promise<string> {
  const { router } = lab;
  const files = router.contents();
  const report = await lab.reportAfter(async () => {
    lab.offer(configuration);
    await lab.until("the change to begin", () => router.hasJournal);
  }, 30_000);
  expect(report.status).toBe("error");
  expect(router.contents()).toEqual(files);
  expect(router.hasJournal).toBe(false);
  expect(router.daemon.running).toBe(true);
  return report.reason ?? "";
}

/** Waits until `belay status` shows a problem whose message matches. */
export async function expectProblem(lab: Lab, cause: RegExp): Promise<void> {
  await lab.until(`status to show a problem like ${cause}`, async () => {
    const { problems } = await lab.router.status();
    return problems.some(({ message }) => cause.test(message));
  });
}
