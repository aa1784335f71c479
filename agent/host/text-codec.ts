// The engine lacks TextEncoder and TextDecoder. The bundler binds every use of those two names to
// these classes, so they exist before any library looks for them.
import host from "belay:host";

export class TextEncoder {
  readonly encoding = "utf-8";

  encode(text = ""): Uint8Array {
    return host.encodeUtf8(text);
  }
}

/** UTF-8 only, and whole inputs only. */
export class TextDecoder {
  readonly encoding = "utf-8";
  readonly fatal: boolean;
  readonly ignoreBOM: boolean;

  constructor(label = "utf-8", options: { fatal?: boolean; ignoreBOM?: boolean } = {}) {
    if (!/^\s*utf-?8\s*$/i.test(label)) throw new RangeError(`cannot decode ${label}`);
    this.fatal = Boolean(options.fatal);
    this.ignoreBOM = Boolean(options.ignoreBOM);
  }

  decode(input?: ArrayBuffer | ArrayBufferView, options?: { stream?: boolean }): string {
    if (options?.stream) throw new TypeError("cannot decode a stream");
    const bytes = asBytes(input);
    const skipsBom = !this.ignoreBOM && bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return host.decodeUtf8(skipsBom ? bytes.subarray(3) : bytes, this.fatal);
  }
}

function asBytes(input: ArrayBuffer | ArrayBufferView | undefined): Uint8Array {
  if (input instanceof Uint8Array) return input;
  if (ArrayBuffer.isView(input)) {
    return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  }
  return new Uint8Array(input ?? new ArrayBuffer(0));
}
