/** The running server's two doors for an operator: the REST API and the admin pages. */
import type { Site } from "./server/django.ts";

/** Django only checks that a form repeats the cookie's value. */
const CSRF_TOKEN = "a".repeat(32);

export class Api {
  readonly site: Site;
  readonly #url: string;

  constructor(site: Site) {
    this.site = site;
    this.#url = `http://127.0.0.1:${site.port}`;
  }

  /** Calls `/api/v1/<path>`. A refusal is thrown, in the server's words. */
  async call<T>(method: string, path: string, body?: object): Promise<T> {
    const reply = await fetch(`${this.#url}/api/v1/${path}`, {
      method,
      headers: { authorization: `Bearer ${this.site.token}`, "content-type": "application/json" },
      body: body && JSON.stringify(body),
    });
    const text = await reply.text();
    if (!reply.ok) throw new Error(`${method} ${path} gave ${reply.status}: ${text}`);
    return text === "" ? (undefined as T) : JSON.parse(text);
  }

  /** The HTML of `/admin/<path>`. */
  async adminPage(path: string): Promise<string> {
    const headers = { cookie: await this.#logIn() };
    const page = await fetch(`${this.#url}/admin/${path}`, { headers, redirect: "manual" });
    if (!page.ok) throw new Error(`/admin/${path} gave ${page.status}`);
    return page.text();
  }

  /** Fills in the form for a new object at `/admin/<model>/add/`, and gives the object's id. */
  async adminAdd(model: string, fields: Record<string, string>): Promise<string> {
    const form = { ...fields, _continue: "1" };
    const reply = await this.#submit(`${model}/add/`, form, await this.#logIn());
    const [, id] = /([^/]+)\/change\/$/.exec(reply.headers.get("location") ?? "") ?? [];
    if (!id) throw new Error(`Adding a ${model} led to ${reply.headers.get("location")}`);
    return id;
  }

  async #logIn(): Promise<string> {
    const reply = await this.#submit("login/", { username: "admin", password: this.site.password });
    const session = reply.headers.getSetCookie().find((cookie) => cookie.startsWith("sessionid="));
    return session?.split(";")[0] ?? "";
  }

  /** An accepted form redirects; a refused one comes back with its errors. */
  async #submit(path: string, fields: Record<string, string>, session = ""): Promise<Response> {
    const reply = await fetch(`${this.#url}/admin/${path}`, {
      method: "POST",
      redirect: "manual",
      headers: { cookie: `csrftoken=${CSRF_TOKEN}; ${session}` },
      body: new URLSearchParams({ ...fields, csrfmiddlewaretoken: CSRF_TOKEN }),
    });
    const errors = (await reply.text()).match(/<ul class="errorlist.*/g) ?? [];
    if (reply.status === 302) return reply;
    throw new Error(`/admin/${path} gave ${reply.status}:\n${errors.join("\n")}`);
  }
}
