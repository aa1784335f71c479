import { expect, test } from "vitest";
import { masked } from "../../../agent/diff/secrets.ts";
import * as schemas from "../../../agent/settings/schemas.ts";

const words = (text: string) => text.split(/\s+/);

test.each(
  words(`key key1 sae_password password passwd pass wpa_psk psk private_key preshared_key PrivateKey
  priv_key_pwd priv_key2_pwd auth_secret acct_secret dae_secret uamsecret secret shared_secret token
  api_token community pincode pin wps_pin simpin puk r0kh r1kh tls_auth tls_crypt password_hash`),
)("the option %s is masked", (name) => {
  expect(masked(name, "hunter2")).toBe("***");
  expect(masked(name, ["a", "b"])).toEqual(["***", "***"]);
});

test.each(
  words(`ssid encryption public_key persistent_keepalive PasswordAuth RootPasswordAuth auth_server
  wpa_group_rekey consistent_key ping mapping uuid auth`),
)("the option %s is shown", (name) => {
  expect(masked(name, "plain")).toBe("plain");
});

test.each([
  ["https://me:hunter2@example.com/x", "https://***@example.com/x"],
  ["https://me:hun/ter@2@example.com", "https://***@example.com"],
  ["https://example.com/?id=1&token=hunter2", "***"],
  ["me:hunter2@proxy:3128", "***"],
  ["wpa_passphrase=hunter2", "***"],
  ["--password hunter2", "***"],
  ['{"apiKey":"hunter2"}', "***"],
  ["-----BEGIN X-----\nhunter2\n-----END X-----", "***"],
  ["https://example.com:8443/path", "https://example.com:8443/path"],
  ["noc@example.com", "noc@example.com"],
  ["Key West", "Key West"],
])("under any name, %j is shown as %j", (value, shown) => {
  expect(masked("extra", value)).toBe(shown);
});

test("no setting that its schema marks as secret shows a token", () => {
  const names = Object.values(schemas)
    .flatMap((schema) => ("properties" in schema ? Object.entries(schema.properties) : []))
    .flatMap(([name, option]) => ("writeOnly" in option ? name : []));
  expect(names).toContain("static_url");
  for (const name of [...names, "url"]) {
    expect(masked(name, "https://example.com/a?sig=hunter2"), name).not.toContain("hunter2");
  }
});
