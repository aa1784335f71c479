import type { Browser, BrowserContextOptions, Locator, Page } from "playwright-core";
import { afterAll, beforeAll, type TestContext } from "vitest";
import type { Lab } from "../lab/lab.ts";
import type { User } from "../lab/luci/permissions.ts";
import { type PageServer, servePage } from "../lab/luci/server.ts";
import { launchChromium } from "./browser.ts";

let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

interface Options extends BrowserContextOptions {
  readonly user?: User;
  /** Runs before the page is opened. */
  prepare?(server: PageServer): void;
}

export interface Visit {
  readonly page: Page;
  panel(title: string): Locator;
  button(name: string): Locator;
  /** Waits until the text is visible in that panel, or anywhere. */
  sees(text: string | RegExp, title?: string): Promise<void>;
  /** Waits until the page has twice more heard the daemon's status. */
  refreshed(): Promise<void>;
}

/** Opens the page of the lab's router for one test, which fails if the page throws. */
export async function visit(
  context: Pick<TestContext, "onTestFinished">,
  lab: Lab,
  { user = "admin", prepare, ...options }: Options = {},
): Promise<Visit> {
  const server = await servePage(lab.router);
  prepare?.(server);
  const page = await browser.newPage(options);
  const errors: Error[] = [];
  page.on("pageerror", (error) => errors.push(error));
  context.onTestFinished(async ({ task }) => {
    const [failure] = task.result?.errors ?? [];
    if (failure) failure.message += `\nThe page shows:\n${await page.innerText("body")}`;
    await page.close();
    server.close();
    if (errors[0]) throw errors[0];
  });
  await page.goto(`${server.address(user)}&second=200`);
  const panel = (name: string): Locator => page.getByRole("region", { name, exact: true });
  const statusHeard = (): Promise<unknown> =>
    page.waitForResponse((reply) =>
      Boolean(reply.request().postData()?.includes('"belay","status"')),
    );
  return {
    page,
    panel,
    button: (name) => page.getByRole("button", { name, exact: true }),
    sees: (text, title) =>
      (title ? panel(title) : page).getByText(text).filter({ visible: true }).first().waitFor(),
    refreshed: async () => void (await statusHeard().then(statusHeard)),
  };
}
