import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { downloadTooLarge, packedLimit, readArchive } from "../../../agent/archive/read.ts";
import { Refusal } from "../../../agent/problems/problem.ts";
import { buildArchive, buildTar, type Member, paxRecord } from "../../lab/tar.ts";
import { refusalOf } from "../plan/router.ts";

const MIB = 1024 * 1024;
const FILE = { path: "etc/a", content: "text\n" };

const read = (...members: Member[]) => readArchive(buildArchive(members), undefined);
const paths = (...members: Member[]) => [...read(...members).files.keys()];
const config = (content: string | Uint8Array) => ({ path: "etc/config/p", content });

function expectRefusal(bytes: Uint8Array, code: string, cause: RegExp, freeRam?: number): void {
  const problem = refusalOf(() => readArchive(bytes, freeRam));
  expect(problem).toEqual({ code, message: expect.stringMatching(cause) });
}

function altered(bytes: Buffer, at: number): Buffer {
  const copy = Buffer.from(bytes);
  copy[at < 0 ? copy.length + at : at] ^= 1;
  return copy;
}

describe("members", () => {
  it("may come as `tar -C folder .` makes them", () => {
    const folder = (path: string): Member => ({ path, content: "", type: "folder" });
    const members = [folder("./"), folder("./etc/"), { path: "./etc//./a", content: "" }];
    expect(paths(...members)).toEqual(["/etc/a"]);
  });

  it("take a long name from a PAX or GNU header, for one member only", () => {
    const long = `etc/${"é".repeat(60)}`;
    const gnu: Member = { path: "././@LongLink", content: `${long}2\0`, type: "gnu-name" };
    const global: Member = { path: "g", content: paxRecord("comment", "x"), type: "pax-global" };
    const members = [global, { ...FILE, path: long }, gnu, FILE, FILE];
    expect(paths(...members)).toEqual([`/${long}`, `/${long}2`, "/etc/a"]);
  });

  it("count only in their last copy", () => {
    const target = read(config("broken '"), { path: "./etc/config/p", content: "config t a\n" });
    expect(target.packages.get("p")?.uci.sections).toHaveLength(1);
  });

  it("in etc/config are ordinary files unless they have a package's name", () => {
    const members = ["etc/config/p.bak", "etc/config/d/p"].map((path) => ({ path, content: "'" }));
    expect(paths(...members)).toEqual(["/etc/config/p.bak", "/etc/config/d/p"]);
  });

  it("that are not UCI arrive byte for byte", () => {
    const content = Buffer.from("\xef\xbb\xbfa\r\n\0\xff", "latin1");
    expect(read({ ...FILE, content }).files.get("/etc/a")?.content).toBe("\ufeffa\r\n\0\udcff");
  });

  it.each<[Partial<Member>, RegExp]>([
    [{ path: "../../x" }, /"\.\." part/],
    [{ path: "etc/../etc/x" }, /"\.\." part/],
    [{ path: "../x/", type: "folder", content: "" }, /"\.\." part/],
    [{ path: "/x" }, /must be relative/],
    [{ path: "." }, /not the full path/],
    [{ path: "a\nb" }, /"a\?b": .*control character/],
    [{ path: `${"a".repeat(100)}\0b` }, /control character/],
    [{ type: "link" }, /a link/],
    [{ type: "hardlink" }, /a link/],
    [{ type: "device" }, /not a regular file/],
    [{ type: "fifo" }, /not a regular file/],
  ])("like %j refuse the whole archive", (member, cause) => {
    expectRefusal(buildArchive([FILE, { ...FILE, ...member }]), "unsafe-path", cause);
  });
});

describe("UCI members", () => {
  it.each([
    ["\toption key 'it's'\n\toption b 'c'\n", /line 2: .*apostrophe/],
    ["\toption a 'x'\\''y'\n\toption key 'it's mine'\n", /line 3: .*apostrophe/],
    ["\toption key 'it\n\n\n", /line 2: EOF with unterminated/],
    ["\nconfig t 'a-b'\n", /line 3: invalid character in name/],
    ["\toption key 'it\0'\n", /line 2: a NUL byte/],
  ])("with %j are refused by file and line, with no value", (rest, cause) => {
    const { code, message } = refusalOf(() => read(FILE, config(`config t 'a'\n${rest}`)));
    expect(code).toBe("bad-uci");
    expect(message).toMatch(/^\/etc\/config\/p line/);
    expect(message).toMatch(cause);
    expect(message).not.toMatch(/'it|mine/);
  });

  it("saved with a BOM and CRLF, or as UTF-16, work like clean ones", () => {
    const clean = "config t 'a'\n\toption x 'é\ny'\n";
    const saved = `\ufeff${clean.replaceAll("\n", "\r\n")}`;
    const { packages } = read(config(clean));
    expect(read(config(saved)).packages).toEqual(packages);
    expect(read(config(Buffer.from(saved, "utf16le"))).packages).toEqual(packages);
  });
});

describe("the server's cut of non-ASCII text", () => {
  const cut = (text: string) => Buffer.from(text).subarray(0, [...text].length);
  const pem = "-----BEGIN KEY-----\nAAAA\n-----END KEY-----\n";

  it("is refused wherever it falls inside a line of UCI", () => {
    const last = "\nconfig u 'b'\n\toption key 'secret'\n";
    for (let lost = 2; lost < last.length - 1; lost++) {
      const content = cut(`config t 'a'\n\toption x '${"é".repeat(lost)}'\n${last}`);
      if (/('b'|\n)$/.test(content.toString()))
        expect(read(config(content)).warnings).toHaveLength(1);
      else expectRefusal(buildArchive([config(content)]), "bad-archive", /cut short.*non-ASCII/);
    }
  });

  it.each([
    ["inside a character", cut("café")],
    ["inside a later character", cut("東京東京")],
    ["inside a PEM block", cut(`# Zürich, Köln\n${pem}`)],
  ])("is refused in another file when it falls %s", (_, content) => {
    expectRefusal(buildArchive([{ ...FILE, content }]), "bad-archive", /\/etc\/a is cut short/);
  });

  it("earns a warning where the text cannot tell", () => {
    const { warnings } = read({ ...FILE, content: cut("Grüße\nlast line\n") });
    expect(warnings).toEqual([expect.stringMatching(/\/etc\/a: .*non-ASCII/)]);
  });

  it.each<Member>([
    config("config t 'a'\n\toption x 'é'"),
    config("config t a\n option x é"),
    config("# é\nconfig t\nconfig t"),
    { ...FILE, content: "Grüße\nno newline" },
    { ...FILE, content: `# é\n${pem}` },
    { ...FILE, content: Buffer.from("caf\xe9", "latin1") },
    { ...FILE, content: Buffer.from("\x01\xff\xc3", "latin1") },
    { ...FILE, content: cut("café"), mtime: 1 },
  ])("is not blamed on sound member %#", (member) => {
    const { packages, files } = read(member);
    expect(packages.size + files.size).toBe(1);
  });
});

describe("damage", () => {
  const tar = buildTar([FILE]);
  const sound = gzipSync(tar);

  it.each([
    ["an error page", Buffer.from("<html>500</html>"), /not a tar\.gz/],
    ["no bytes", Buffer.alloc(0), /not a tar\.gz/],
    ["a wrong CRC", altered(sound, -8), /CRC/],
    ["a wrong length", altered(sound, -4), /cut short or altered/],
    ["bytes after the stream", Buffer.concat([sound, Buffer.alloc(MIB, 255)]), /altered/],
    ["gzip around no tar", gzipSync(""), /tar data is cut short/],
    ["a wrong header checksum", gzipSync(altered(tar, 0)), /no valid tar header at byte 0/],
    ["a tar cut inside a member", gzipSync(tar.subarray(0, 514)), /tar data is cut short/],
    ["a tar cut between members", gzipSync(tar.subarray(0, 1024)), /tar data is cut short/],
    ["members after the end", gzipSync(Buffer.concat([tar, tar])), /no valid tar header/],
    ["a faulty PAX header", buildArchive([{ path: "x", content: "0 a=b\n", type: "pax" }]), /PAX/],
  ])("is named for %s", (_, bytes, cause) => {
    expectRefusal(bytes, "bad-archive", cause);
  });

  it("is found wherever the download stops", () => {
    for (let length = 0; length < sound.length - 2; length++) {
      expect(refusalOf(() => readArchive(sound.subarray(0, length), undefined)).code).toBe(
        "bad-archive",
      );
    }
  });

  it("is not seen in a file name in the gzip header, padding, or stored blocks", () => {
    const named = Buffer.concat([
      sound.subarray(0, 10),
      Buffer.from("a.tar\0"),
      sound.subarray(10),
    ]);
    named[3] = 8;
    const big = { ...FILE, content: "x".repeat(300_000) };
    const stored = gzipSync(buildTar([big, FILE]), { level: 0 });
    for (const bytes of [named, Buffer.concat([sound, Buffer.alloc(5000)]), stored]) {
      expect(readArchive(bytes, undefined)).toEqual(read(FILE));
    }
  });

  it("of any kind gives a target or a refusal, and nothing else", () => {
    const seedTar = buildTar([config("config t 'a'\n"), { ...FILE, path: `${"d/".repeat(60)}f` }]);
    const edits = fc.array(fc.tuple(fc.nat(3000), fc.nat(255)), { maxLength: 4 });
    const edit = (bytes: Buffer, list: [number, number][]) => {
      const copy = Buffer.from(bytes);
      for (const [at, byte] of list) copy[at % copy.length] = byte;
      return copy;
    };
    const noise = fc.uint8Array({ maxLength: 700, size: "max" });
    const archives = fc.oneof(
      noise.map((bytes) => Buffer.concat([sound.subarray(0, 10), bytes])),
      noise.map((bytes) => gzipSync(bytes)),
      noise.map((content) => buildArchive([config(content)])),
      noise.map((content) => buildArchive([{ path: "x", content, type: "pax" }, FILE])),
      edits.map((list) => edit(gzipSync(seedTar), list)),
      edits.map((list) => gzipSync(edit(seedTar, list))),
    );
    const property = fc.property(archives, (bytes) => {
      try {
        return readArchive(bytes, 4 * MIB).files instanceof Map;
      } catch (error) {
        return error instanceof Refusal;
      }
    });
    fc.assert(property, { seed: 20240611, numRuns: Number(process.env.PROPERTY_RUNS ?? 1500) });
  });
});

describe("limits", () => {
  const zeros = (size: number) => buildArchive([{ ...FILE, content: Buffer.alloc(size) }]);

  it("cap the download at 8 MiB or a quarter of free RAM", () => {
    expect([undefined, 64 * MIB, 4 * MIB].map(packedLimit)).toEqual([8 * MIB, 8 * MIB, MIB]);
    expect(downloadTooLarge(undefined).problem.code).toBe("over-limit");
    expect(downloadTooLarge(4 * MIB).problem.code).toBe("low-memory");
    expectRefusal(Buffer.alloc(8 * MIB + 1), "over-limit", /8 MiB packed/, 4 * MIB);
    expectRefusal(Buffer.alloc(2 * MIB), "low-memory", /quarter of free RAM/, 4 * MIB);
  });

  it("stop a bomb, even one that lies about its size", () => {
    const bomb = zeros(17 * MIB);
    expectRefusal(bomb, "over-limit", /16 MiB unpacked/, 4 * MIB);
    bomb.writeUInt32LE(10240, bomb.length - 4);
    expectRefusal(bomb, "over-limit", /16 MiB unpacked/);
    expectRefusal(bomb, "low-memory", /quarter of free RAM/, 4 * MIB);
  });

  it("blame low memory only when more RAM would help", () => {
    expectRefusal(zeros(2 * MIB), "low-memory", /now 1024 KiB/, 4 * MIB);
    expect(readArchive(zeros(2 * MIB), 16 * MIB).files.size).toBe(1);
  });

  it("allow 4,096 members and no more", () => {
    const members = Array.from({ length: 4097 }, (_, n) => ({ path: `f${n}`, content: "" }));
    expect(read(...members.slice(1)).files.size).toBe(4096);
    expectRefusal(buildArchive(members), "over-limit", /members.*4096/);
  });

  it("allow a UCI file of 4 MiB and no more", () => {
    expect(read(config("#".repeat(4 * MIB))).packages.size).toBe(1);
    expectRefusal(
      buildArchive([config("#".repeat(4 * MIB + 1))]),
      "over-limit",
      /config\/p.*4 MiB/,
    );
  });
});
