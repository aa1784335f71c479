import { addItem, addOption, PackageBuilder } from "./builder.ts";
import type { UciPackage } from "./model.ts";
import { isOptionName, isPackageName, isSectionName, isSectionType } from "./names.ts";
import { PlainLines } from "./plain-lines.ts";
import { parsePlainText } from "./plain-text.ts";
import { Scanner } from "./scanner.ts";
import { UciSyntaxError } from "./syntax-error.ts";

export { UciSyntaxError };

export interface ParseOptions {
  /** Like `uci -S`: never throws, and skips what is left of a faulty line. */
  lenient?: boolean;
}

/**
 * Reads `text` as libuci reads `/etc/config/<name>`, where a `package` line is checked and then
 * ignored. Throws `UciSyntaxError`.
 */
export function parseUci(name: string, text: string, options: ParseOptions = {}): UciPackage {
  const plain = parsePlainText(name, text);
  if (plain) return plain;
  const builder = new PackageBuilder(name);
  new Parser(text, options.lenient ?? false, builder).run();
  return builder.package;
}

/**
 * Reads `text` as `uci import` does: each package begins with its `package` line, and comes once.
 * Throws `UciSyntaxError`.
 */
export function parseUciExport(text: string): UciPackage[] {
  const packages = new Map<string, UciPackage>();
  new Parser(text, false, undefined, packages).run();
  return [...packages.values()];
}

const BAD_NAME = "invalid character in name field";

/** The order of the checks in each statement decides which fault is reported, and at which byte. */
class Parser {
  private readonly scanner: Scanner;
  private readonly lenient: boolean;
  private builder: PackageBuilder | undefined;
  /** Where `package` lines put their packages; absent when they are ignored. */
  private readonly packages: Map<string, UciPackage> | undefined;

  constructor(
    text: string,
    lenient: boolean,
    builder: PackageBuilder | undefined,
    packages?: Map<string, UciPackage>,
  ) {
    this.scanner = new Scanner(text);
    this.lenient = lenient;
    this.builder = builder;
    this.packages = packages;
  }

  run(): void {
    const { scanner } = this;
    const plain = new PlainLines();
    for (let line = scanner.nextLine(); line !== undefined; line = scanner.nextLine()) {
      if (line === "\n" || (this.builder && plain.take(line, this.builder))) continue;
      try {
        scanner.skipSpace();
        while (this.statement());
      } catch (error) {
        if (!(this.lenient && error instanceof UciSyntaxError)) throw error;
      }
    }
  }

  /** Reads one statement; false when the line has no more. */
  private statement(): boolean {
    const keyword = this.scanner.peekKeyword();
    if (keyword === "" || keyword[0] === "#") return false;
    if (keyword === "option" || keyword === "o") this.optionStatement(addOption);
    else if (keyword === "list" || keyword === "l") this.optionStatement(addItem);
    else if (keyword === "config" || keyword === "c") this.configStatement();
    else if (keyword === "package" || keyword === "p") this.packageStatement();
    else this.fail("invalid command");
    return !this.scanner.atLineEnd();
  }

  private packageStatement(): void {
    const name = this.firstArgument("package");
    if (!isPackageName(name)) this.fail(BAD_NAME);
    this.endStatement();
    if (this.packages === undefined) return;
    if (this.packages.has(name)) this.fail("duplicate package");
    this.builder = new PackageBuilder(name);
    this.packages.set(name, this.builder.package);
  }

  private configStatement(): void {
    const builder = this.builder ?? this.fail("attempting to import a file without a package name");
    const type = this.firstArgument("config");
    if (!isSectionType(type)) this.fail("invalid character in type field");
    const name = this.scanner.word();
    if (name !== "" && !isSectionName(name)) this.fail(BAD_NAME);
    this.endStatement();
    if (!this.lenient && builder.conflicts(type, name)) {
      this.fail("section of different type overwrites prior section with same name");
    }
    builder.open(type, name);
  }

  private optionStatement(add: typeof addOption): void {
    const options =
      this.builder?.options ?? this.fail("option/list command found before the first section");
    const name = this.firstArgument("option");
    if (!isOptionName(name)) this.fail(BAD_NAME);
    const value = this.scanner.word();
    this.endStatement();
    add(options, name, value);
  }

  private firstArgument(statement: string): string {
    if (!this.scanner.skipKeyword()) this.fail(`${statement} without name`);
    return this.scanner.word() || this.fail("insufficient arguments");
  }

  /** Consumes one more word. An empty one, such as `;` or `''`, lets another statement follow. */
  private endStatement(): void {
    if (this.scanner.word() !== "" && !this.lenient) this.fail("too many arguments");
  }

  private fail(reason: string): never {
    throw this.scanner.error(reason);
  }
}
