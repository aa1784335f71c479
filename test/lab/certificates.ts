import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** All in PEM. */
export interface Certificates {
  /** A new authority, which signed `cert` and nothing else. */
  readonly ca: string;
  readonly cert: string;
  readonly key: string;
}

export interface CertificateOptions {
  /** The server's names as OpenSSL writes them; the loopback address and `localhost` if unset. */
  readonly names?: string;
  /** Of both keys; P-256 if unset. */
  readonly keyType?: "rsa" | "P-256" | "P-384";
  readonly notBefore?: Date;
  readonly notAfter?: Date;
}

const DAY = 86_400_000;

/** Makes a throw-away authority and a server certificate, with the `openssl` command. */
export function makeCertificates({
  names = "IP:127.0.0.1,DNS:localhost",
  keyType = "P-256",
  notBefore = new Date(Date.now() - DAY),
  notAfter = new Date(notBefore.getTime() + 30 * DAY),
}: CertificateOptions = {}): Certificates {
  const folder = mkdtempSync(join(tmpdir(), "belay-certificates-"));
  const openssl = (words: string): void => {
    execFileSync("openssl", words.split(" "), { cwd: folder, stdio: "pipe" });
  };
  const read = (name: string): string => readFileSync(join(folder, name), "utf8");
  try {
    writeFileSync(join(folder, "index"), "");
    writeFileSync(join(folder, "config"), configuration(names));
    const key = keyType === "rsa" ? "rsa:2048" : `ec -pkeyopt ec_paramgen_curve:${keyType}`;
    const request = `req -config config -newkey ${key} -nodes`;
    openssl(`${request} -x509 -extensions authority -subj /CN=lab-ca -keyout ca.key -out ca.pem`);
    openssl(`${request} -subj /CN=lab-controller -keyout key.pem -out request.pem`);
    // Of OpenSSL 3.0's commands, only `ca` can choose the dates.
    openssl(
      "ca -batch -notext -config config -cert ca.pem -keyfile ca.key -in request.pem " +
        `-startdate ${stamp(notBefore)} -enddate ${stamp(notAfter)} -out cert.pem`,
    );
    return { ca: read("ca.pem"), cert: read("cert.pem"), key: read("key.pem") };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function stamp(date: Date): string {
  return `${date.toISOString().slice(0, 19).replace(/\D/g, "")}Z`;
}

function configuration(names: string): string {
  return `[req]
distinguished_name = policy
[ca]
default_ca = signing
[signing]
database = index
new_certs_dir = .
rand_serial = yes
default_md = sha256
policy = policy
x509_extensions = server
[policy]
commonName = supplied
[authority]
basicConstraints = critical,CA:true
keyUsage = keyCertSign
[server]
extendedKeyUsage = serverAuth
subjectAltName = ${names}
`;
}
