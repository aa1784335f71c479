import { expect, test } from "vitest";
import { startManagedRouter } from "./managed-router.ts";

/** Moves `wan` to an address that leads nowhere. */
const LOCKOUT = {
  interfaces: [
    {
      name: "eth1",
      network: "wan",
      type: "ethernet",
      addresses: [
        {
          proto: "static",
          family: "ipv4",
          address: "198.51.100.7",
          mask: 24,
          gateway: "198.51.100.1",
        },
      ],
    },
  ],
  files: [{ path: "/etc/came-with-the-lockout", mode: "0644", contents: "x\n" }],
};

/** The reason on a device's admin page, as a browser shows it. */
function shownReason(page: string): string | undefined {
  const entities = { "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#x27;": "'", "&amp;": "&" };
  const html = /field-error_reason.*?class="readonly">(.*?)<\/div>/s.exec(page)?.[1];
  return Object.entries(entities).reduce(
    (text, [entity, character]) => text?.replaceAll(entity, character),
    html?.replaceAll("<br>", "\n"),
  );
}

test.concurrent("a lockout is rolled back and shows as an error until a good change follows", async (context) => {
  const managed = await startManagedRouter(context);
  const { api, organization, router } = managed;
  const before = router.contents();

  const { status, error_reason } = await managed.assign(await organization.addTemplate(LOCKOUT));

  expect(status).toBe("error");
  expect(error_reason).toMatch(/controller/i);
  expect(error_reason).toMatch(/rolled back|undone|restored/i);
  expect(router.reloads().filter((service) => service === "network").length).toBeGreaterThan(1);
  expect(router.contents()).toEqual(before);
  expect(shownReason(await api.adminPage(`config/device/${managed.id}/change/`))).toBe(
    error_reason,
  );

  const good = await organization.addTemplate({ general: { description: "Roof" } });
  expect(await managed.assign(good)).toMatchObject({ status: "applied", error_reason: "" });
  expect(router.uci("system.system.description")).toBe("Roof");
});

// The server writes apostrophes unescaped, and gives each file's size in characters, so that the
// file loses a byte from its end for each extra byte of UTF-8.
test.concurrent.for([
  { what: "an apostrophe", description: "Ann's roof", cause: /apostrophe/i },
  { what: "non-ASCII text", description: "Café Zürich", cause: /non-ASCII/i },
])(
  "a file that the server damages over $what is refused, and the report says why",
  async ({ description, cause }, context) => {
    const managed = await startManagedRouter(context);
    const { organization, router } = managed;
    const before = router.contents();
    const template = await organization.addTemplate({
      general: { description },
      files: [{ path: "/etc/intact", mode: "0644", contents: "x\n" }],
    });

    const { status, error_reason } = await managed.assign(template);

    expect(status).toBe("error");
    expect(error_reason).toMatch(/etc\/config\/system.*(line |:)\d+/s);
    expect(error_reason).toMatch(cause);
    expect(router.contents()).toEqual(before);
  },
);

test.concurrent("non-ASCII text that costs a file only its last line end is applied", async (context) => {
  const managed = await startManagedRouter(context);
  const template = await managed.organization.addTemplate({ general: { description: "Café" } });

  expect(await managed.assign(template)).toMatchObject({ status: "applied" });
  expect(managed.router.uci("system.system.description")).toBe("Café");
});

test.concurrent("going back to the running configuration clears the error", async (context) => {
  const managed = await startManagedRouter(context);
  const bad = await managed.organization.addTemplate({ general: { description: "Ann's roof" } });
  expect(await managed.assign(bad)).toMatchObject({ status: "error" });

  // The router has nothing to change, but the server says "modified" until it hears from it.
  expect(await managed.assign()).toMatchObject({ status: "applied", error_reason: "" });
});

test.concurrent("the cures that those reports give do work", async (context) => {
  const managed = await startManagedRouter(context);
  const template = await managed.organization.addTemplate({
    general: { description: String.raw`Ann'\''s roof` },
    files: [{ path: "/etc/banner", mode: "0644", contents: "Grüße aus Zürich\n\n\n\n" }],
  });

  expect(await managed.assign(template)).toMatchObject({ status: "applied" });
  expect(managed.router.uci("system.system.description")).toBe("Ann's roof");
  expect(managed.router.read("/etc/banner")).toBe("Grüße aus Zürich\n");
});

test.concurrent("a plain file whose lost end cannot be proved is applied with a warning", async (context) => {
  const managed = await startManagedRouter(context);
  const template = await managed.organization.addTemplate({
    files: [{ path: "/etc/banner", mode: "0644", contents: "Grüße aus Zürich\nWelcome\n" }],
  });

  expect(await managed.assign(template)).toMatchObject({ status: "applied" });
  expect(managed.router.read("/etc/banner")).toBe("Grüße aus Zürich\nWelco");
  expect(managed.router.log()).toMatch(/\/etc\/banner.*non-ASCII/);
});
