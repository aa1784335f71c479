/** What libcurl and its TLS libraries add that a message already says, or that tells nobody anything. */
const NOISE = [
  // A query holds the device's key.
  /\?\S+/g,
  /^Failed to connect to \S+ port \d+(?: after \d+ ms)?:/,
  /Could(?:n't| not) (?:resolve host.*|connect to server)/,
  /^(?:(?:Recv|Send) failure|SSL certificate problem|SSL|mbedTLS|OpenSSL[^:]*):/i,
  /error:[\dA-F]{8}:[^:]*:[^:]*:/,
  /ssl_handshake returned(?: - mbedTLS)?:|\(-0x[\dA-F]{4}\)(?: \w+ -)? ?| - mbedTLS(?=:)/g,
  /^SSL connect error$/,
  / in connection to \S+/,
];

/** libcurl's words in brackets, to follow a message. Empty when they would add nothing. */
export function curlDetail(detail: string): string {
  const rest = NOISE.reduce((text, noise) => text.replace(noise, "").trim(), detail);
  // mbedtls gives each fault of a certificate a line of its own.
  return rest === "" ? "" : ` (${rest.replace(/\.$/, "").replaceAll("\n", "; ")})`;
}
