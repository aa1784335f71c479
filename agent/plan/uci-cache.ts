import type { UciPackage } from "../../ubus-bindings/uci/model.ts";
import { parseUci, UciSyntaxError } from "../../ubus-bindings/uci/parse.ts";

/** Lets the parts of one plan parse each text once. What it returns is shared: never alter it. */
export class UciCache {
  private readonly byText = new Map<string, UciPackage | UciSyntaxError>();

  parse(name: string, text: string): UciPackage | UciSyntaxError {
    const result = this.byText.get(text) ?? tryParse(name, text);
    this.byText.set(text, result);
    return result instanceof UciSyntaxError ? result : { name, sections: result.sections };
  }

  /** Undefined for text that libuci cannot read. */
  parseIfSound(name: string, text: string): UciPackage | undefined {
    const result = this.parse(name, text);
    return result instanceof UciSyntaxError ? undefined : result;
  }

  /** Only what has been parsed or remembered already. */
  recall(name: string, text: string): UciPackage | undefined {
    return this.byText.has(text) ? this.parseIfSound(name, text) : undefined;
  }

  clear(): void {
    this.byText.clear();
  }

  /** Spares the parse of a text that was just written from `uci`. */
  remember(text: string, uci: UciPackage): void {
    this.byText.set(text, uci);
  }
}

function tryParse(name: string, text: string): UciPackage | UciSyntaxError {
  try {
    return parseUci(name, text);
  } catch (error) {
    if (error instanceof UciSyntaxError) return error;
    throw error;
  }
}
