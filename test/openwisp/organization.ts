/** One test's share of the server. Devices and templates of other organizations never meet it. */
import { randomBytes, randomUUID } from "node:crypto";
import type { Api } from "./api.ts";

export interface Device {
  id: string;
  name: string;
  key: string;
  mac_address: string;
  model: string;
  os: string;
  system: string;
  management_ip: string | null;
  config: { status: string; error_reason: string };
}

const BACKEND = "netjsonconfig.OpenWrt";

export class Organization {
  readonly id: string;
  /** The shared secret with which routers register. */
  readonly secret: string;
  readonly #api: Api;

  static async create(api: Api): Promise<Organization> {
    // The test server makes an organization's name its secret.
    const name = randomBytes(16).toString("hex");
    const { id } = await api.call<{ id: string }>("POST", "users/organization/", {
      name,
      slug: name,
    });
    return new Organization(api, id, name);
  }

  private constructor(api: Api, id: string, secret: string) {
    this.#api = api;
    this.id = id;
    this.secret = secret;
  }

  /** Creates an object under `/api/v1/<path>`, and gives its id. */
  async add(path: string, fields: object): Promise<string> {
    const body = { name: randomUUID(), organization: this.id, ...fields };
    return (await this.#api.call<{ id: string }>("POST", path, body)).id;
  }

  /** The organization's objects under `/api/v1/<path>`. */
  async list<T>(path: string): Promise<T[]> {
    type Page = { results: (T & { organization: string })[] };
    const { results } = await this.#api.call<Page>(
      "GET",
      `${path}?organization=${this.id}&page_size=100`,
    );
    return results.filter(({ organization }) => organization === this.id);
  }

  devices(): Promise<Device[]> {
    return this.list("controller/device/");
  }

  /** Creates a template from a NetJSON configuration. */
  addTemplate(config: object): Promise<string> {
    return this.add("controller/template/", { backend: BACKEND, config });
  }

  /**
   * Creates a VPN's client template, whose settings and certificates the server makes up. This
   * takes the admin form: release 1.3's REST API stores such a template without them.
   */
  addVpnTemplate(vpn: string): Promise<string> {
    return this.#api.adminAdd("config/template", {
      name: randomUUID(),
      organization: this.id,
      backend: BACKEND,
      type: "vpn",
      vpn,
      auto_cert: "on",
    });
  }
}
